package androidx.recyclerview.widget;

import android.content.Context;
import android.util.AttributeSet;
import android.view.View;
import android.view.ViewGroup;
import android.widget.FrameLayout;

public class RecyclerView extends FrameLayout {
    public RecyclerView(Context context, AttributeSet attributes) {
        super(context, attributes);
    }

    public <H extends ViewHolder> void setAdapter(Adapter<H> adapter) {
        adapter.onBindViewHolder(adapter.onCreateViewHolder(this, 0), 0);
    }

    public abstract static class Adapter<H extends ViewHolder> {
        public abstract H onCreateViewHolder(ViewGroup parent, int type);

        public abstract void onBindViewHolder(H holder, int position);
    }

    public abstract static class ViewHolder {
        public final View itemView;

        public ViewHolder(View itemView) {
            this.itemView = itemView;
        }
    }
}
