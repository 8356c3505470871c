<resources>
    <item type="id" name="result" />
    <item type="id" name="amount" />
</resources>
