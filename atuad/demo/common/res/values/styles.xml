<?xml version="1.0" encoding="utf-8"?>
<resources>
    <color name="green">#2E6B4F</color>
    <color name="dark_green">#1F4D38</color>
    <color name="pale_green">#DDEEE3</color>
    <color name="orange">#C75B12</color>
    <color name="paper">#F6F4EE</color>
    <color name="ink">#1F2522</color>
    <color name="faded_ink">#66706A</color>
    <color name="red">#B3261E</color>

    <style name="Pantry" parent="android:Theme.Material.Light.DarkActionBar">
        <item name="android:colorPrimary">@color/green</item>
        <item name="android:colorPrimaryDark">@color/dark_green</item>
        <item name="android:colorAccent">@color/green</item>
        <item name="android:windowBackground">@color/paper</item>
    </style>

    <style name="Wide">
        <item name="android:layout_width">match_parent</item>
        <item name="android:layout_height">wrap_content</item>
    </style>

    <style name="Page" parent="Wide">
        <item name="android:orientation">vertical</item>
        <item name="android:padding">16dp</item>
    </style>

    <style name="Card" parent="Page">
        <item name="android:layout_marginBottom">12dp</item>
        <item name="android:background">@drawable/card</item>
        <item name="android:elevation">1dp</item>
    </style>

    <style name="Body" parent="Wide">
        <item name="android:textColor">@color/ink</item>
        <item name="android:textSize">17sp</item>
    </style>

    <style name="Caption" parent="Wide">
        <item name="android:textColor">@color/faded_ink</item>
        <item name="android:textSize">14sp</item>
    </style>

    <style name="Figure" parent="Wide">
        <item name="android:textColor">@color/green</item>
        <item name="android:textSize">34sp</item>
    </style>

    <style name="Field" parent="Wide">
        <item name="android:minHeight">56dp</item>
        <item name="android:importantForAutofill">no</item>
    </style>

    <style name="RowButton" parent="android:Widget.Material.Button.Colored">
        <item name="android:layout_width">0dp</item>
        <item name="android:layout_height">wrap_content</item>
        <item name="android:layout_weight">1</item>
    </style>
</resources>
