package butterknife.internal;

import android.view.View;

public abstract class DebouncingOnClickListener implements View.OnClickListener {
    @Override
    public final void onClick(View view) {
        doClick(view);
    }

    public abstract void doClick(View view);
}
