package com.example.pantry;

import android.content.Context;
import android.view.View;
import android.view.ViewGroup;
import android.widget.ArrayAdapter;
import android.widget.TextView;
import java.util.List;

/** The rows of the list. */
final class ItemAdapter extends ArrayAdapter<Item> {
    private boolean showPrices;

    ItemAdapter(Context context) {
        super(context, R.layout.row, R.id.name);
    }

    void show(List<Item> items, boolean withPrices) {
        showPrices = withPrices;
        clear();
        addAll(items);
    }

    @Override
    public long getItemId(int position) {
        return getItem(position).id;
    }

    @Override
    public View getView(int position, View recycled, ViewGroup list) {
        View row = super.getView(position, recycled, list);
        Item item = getItem(position);
        ((TextView) row.findViewById(R.id.name)).setText(item.name);
        ((TextView) row.findViewById(R.id.quantity)).setText(String.valueOf(item.quantity));
        TextView price = row.findViewById(R.id.price);
        price.setText(getContext().getString(R.string.price_each, Money.format(item.priceCents)));
        price.setVisibility(showPrices ? View.VISIBLE : View.GONE);
        return row;
    }
}
