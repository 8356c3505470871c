<?xml version="1.0" encoding="utf-8"?>
<LinearLayout xmlns:android="http://schemas.android.com/apk/res/android"
    xmlns:app="http://schemas.android.com/apk/res-auto">
    <androidx.fragment.app.FragmentContainerView android:id="@+id/host" app:navGraph="@navigation/tabs" />
    <androidx.navigation.NavigationBar android:id="@+id/bar" app:menu="@menu/tabs" />
    <RadioGroup android:id="@+id/size">
        <RadioButton android:id="@+id/small" />
        <RadioButton android:id="@+id/large" />
    </RadioGroup>
    <Button android:id="@+id/next_page" />
    <Button android:id="@+id/cached_one" />
    <Button android:id="@+id/cached_two" />
</LinearLayout>
