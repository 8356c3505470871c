"""The state of the device, and the processes in which its apps run."""
