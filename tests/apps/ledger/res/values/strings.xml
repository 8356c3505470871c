<?xml version="1.0" encoding="utf-8"?>
<resources>
    <string name="app_name">Ledger</string>
    <string name="link_host">entries</string>
    <string name="saved">Saved</string>
    <string name="cleared">Cleared</string>
    <string name="empty">Nothing yet</string>
    <string name="unused">Never shown</string>
</resources>
