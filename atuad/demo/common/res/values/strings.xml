<?xml version="1.0" encoding="utf-8"?>
<resources>
    <string name="app_name">Pantry</string>
    <string name="add_item">Add item</string>
    <string name="edit_item">Edit item</string>
    <string name="edit">Edit</string>
    <string name="duplicate">Duplicate</string>
    <string name="delete">Delete</string>
    <string name="delete_question">Delete %1$s?</string>
    <string name="save">Save</string>
    <string name="sort">Sort by</string>
    <string name="statistics">Statistics</string>
    <string name="settings">Settings</string>
    <string name="empty">The shelves are empty.\nAdd something with the + button.</string>
    <string name="name">Name</string>
    <string name="quantity">Quantity</string>
    <string name="price">Price</string>
    <string name="price_optional">Price (optional)</string>
    <string name="price_each">%1$s each</string>
    <string name="in_stock">In stock</string>
    <string name="use_one">Use one</string>
    <string name="buy_one">Buy one</string>
    <string name="name_missing">Give the item a name.</string>
    <string name="quantity_invalid">Enter a quantity from 0 to 99.</string>
    <string name="price_invalid">Enter a price such as 2.50.</string>
    <string name="products">Products</string>
    <string name="total_value">Total value</string>
    <string name="average_price">Average price</string>
    <string name="show_prices">Show prices</string>
    <string name="show_prices_summary">Put the price under each name in the list.</string>
    <string name="restock_advice">Restock advice</string>
    <string name="restock_advice_summary">Say on an item\'s page whether it is time to buy more.</string>
    <string name="advice_plenty">You have plenty.</string>
    <string name="advice_low">Running low. Buy more soon.</string>
    <string name="advice_out">None left. Buy more today.</string>
    <!-- In the order of Store.Order. -->
    <string-array name="orders">
        <item>@string/name</item>
        <item>@string/quantity</item>
        <item>@string/price</item>
    </string-array>
</resources>
