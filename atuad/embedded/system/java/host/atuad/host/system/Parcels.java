package atuad.host.system;

import android.content.Intent;
import android.os.Parcel;

/** On a phone an intent crosses two processes, so its receiver shares no object with its sender. */
final class Parcels {
    static Intent copy(Intent intent) {
        if (intent == null) {
            return null;
        }
        Parcel parcel = Parcel.obtain();
        try {
            intent.writeToParcel(parcel, 0);
            parcel.setDataPosition(0);
            return Intent.CREATOR.createFromParcel(parcel);
        } finally {
            parcel.recycle();
        }
    }
}
