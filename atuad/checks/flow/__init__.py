"""What an app's code can do on a device of a given API level.

values     what a register can be known to hold
method     follows constants through one method, and leaves out the branches that they rule out
program    evaluates the helpers and fields that a branch depends on
reach      whether Android can get to an instruction from one of the app's entry points
sinks      the calls that a method makes, itself or through wrappers, with their arguments
"""
