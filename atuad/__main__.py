from atuad.cli import main

main()
