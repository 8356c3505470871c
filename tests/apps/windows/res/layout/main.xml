<?xml version="1.0" encoding="utf-8"?>
<LinearLayout xmlns:android="http://schemas.android.com/apk/res/android"
    android:layout_width="match_parent" android:layout_height="match_parent">
    <Button android:id="@+id/anonymous" />
    <Button android:id="@+id/lambda_one" />
    <Button android:id="@+id/lambda_two" />
    <Button android:id="@+id/switch_one" />
    <Button android:id="@+id/switch_two" />
    <Button android:id="@+id/same_view" />
    <Button android:id="@+id/array_one" />
    <Button android:id="@+id/array_two" />
    <Button android:text="From XML" android:onClick="clickedInXml" />
    <Button android:id="@+id/edit" />
    <Button android:id="@+id/by_name_of_class" />
    <Button android:id="@+id/ask" />
    <Button android:id="@+id/rename" />
    <Button android:id="@+id/about" />
    <Button android:id="@+id/popup" />
    <Button android:id="@+id/posted" />
    <Button android:id="@+id/task" />
    <Button android:id="@+id/thread" />
    <Button android:id="@+id/service" />
    <ListView android:id="@+id/list" />
    <include layout="@layout/footer" />
</LinearLayout>
