package androidx.navigation;

import android.content.Context;
import android.util.AttributeSet;
import android.view.MenuItem;
import android.view.View;

public class NavigationBar extends View {
    public NavigationBar(Context context, AttributeSet attributes) {
        super(context, attributes);
    }

    public void navigate(int destination) {}

    public void setListener(Listener listener) {}

    public interface Listener {
        boolean onNavigationItemSelected(MenuItem item);
    }
}
