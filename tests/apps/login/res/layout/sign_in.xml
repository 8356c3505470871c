<LinearLayout xmlns:android="http://schemas.android.com/apk/res/android" android:orientation="vertical"
    android:layout_width="match_parent" android:layout_height="match_parent" android:padding="16dp">
    <EditText android:id="@+id/email" android:inputType="textEmailAddress"
        android:layout_width="match_parent" android:layout_height="80dp" />
    <EditText android:id="@+id/second" android:hint="Password" android:inputType="textPassword"
        android:layout_width="match_parent" android:layout_height="80dp" />
    <Button android:text="Sign in" android:onClick="signIn"
        android:layout_width="match_parent" android:layout_height="80dp" />
</LinearLayout>
