"""The part of uiautomator2's on-device server that clients commonly use."""
