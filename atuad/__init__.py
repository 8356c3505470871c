"""Tests Android app updates from the old and the new APK."""
