<?xml version="1.0" encoding="utf-8"?>
<resources>
    <attr name="navGraph" format="reference" />
    <attr name="startDestination" format="reference" />
    <attr name="destination" format="reference" />
    <attr name="menu" format="reference" />
</resources>
