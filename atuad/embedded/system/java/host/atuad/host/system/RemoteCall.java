package atuad.host.system;

import android.os.RemoteException;

/** A call on a binder interface. Both ends are in this process, so it cannot fail in transit. */
public interface RemoteCall {
    void run() throws RemoteException;

    static void remote(RemoteCall call) {
        try {
            call.run();
        } catch (RemoteException e) {
            throw new IllegalStateException(e);
        }
    }
}
