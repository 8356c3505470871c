<resources>
    <string name="app_name">Shelf</string>
    <string name="back">Back</string>
    <string name="cancel">Cancel</string>
    <string name="save">Save</string>
    <string name="add_book">Add a book</string>
    <string name="empty_shelf">Your shelf is empty.</string>
    <string name="sort">Sort</string>
    <string name="search">Search the catalogue</string>
    <string name="statistics">Statistics</string>
    <string name="settings">Settings</string>
    <string name="log_progress">Log progress</string>
    <string name="mark_finished">Mark as finished</string>
    <string name="quotes">Quotes</string>
    <string name="back_up_now">Back up now</string>
    <string name="about">About</string>
</resources>
