<?xml version="1.0" encoding="utf-8"?>
<resources>
    <string name="main">All notes</string>
    <string name="settings">Settings</string>
</resources>
