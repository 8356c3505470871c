<resources>
    <attr name="mark" format="string" />
    <style name="Marked">
        <item name="mark">marked</item>
    </style>
</resources>
