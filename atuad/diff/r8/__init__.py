"""Reads and compares builds by R8, which merges, moves and renames so much that classes say little.

comparison                  the diff of two such builds
lowering, closures, slices  a piece in the form that the proof takes
twins, tokens               which piece and which symbol of the base is which in the new version
own                         which pieces are the app's: by `origins`, or else by `guess` and `signs`
usage, compose              who uses whom, and where Compose is
pieces, merged, table       the code, cut into what was one thing in the source
"""
