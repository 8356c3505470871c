package atuad.host.system;

import android.content.IContentService;
import android.database.IContentObserver;
import android.net.Uri;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CopyOnWriteArrayList;

/** Tells content observers of changes, which is what keeps cursors and loaders up to date. */
final class ContentObservers extends IContentService.Default {
    private record Registration(Uri uri, boolean descendants, IContentObserver observer) {
        boolean watches(Uri changed) {
            return contains(changed, uri) || descendants && contains(uri, changed);
        }
    }

    private final List<Registration> registrations = new CopyOnWriteArrayList<>();

    @Override
    public void registerContentObserver(Uri uri, boolean descendants, IContentObserver observer, int user, int sdk) {
        registrations.add(new Registration(uri, descendants, observer));
    }

    @Override
    public void unregisterContentObserver(IContentObserver observer) {
        registrations.removeIf(registration -> registration.observer == observer);
    }

    @Override
    public void notifyChange(
            Uri[] uris,
            IContentObserver source,
            boolean notifySource,
            int flags,
            int user,
            int sdk,
            String packageName) {
        for (Uri uri : uris) {
            for (Registration registration : registrations) {
                boolean self = registration.observer == source;
                if (registration.watches(uri) && (notifySource || !self)) {
                    RemoteCall.remote(() -> registration.observer.onChangeEtc(self, new Uri[] {uri}, flags, user));
                }
            }
        }
    }

    private static boolean contains(Uri outer, Uri inner) {
        List<String> prefix = outer.getPathSegments();
        List<String> path = inner.getPathSegments();
        return Objects.equals(outer.getAuthority(), inner.getAuthority())
                && prefix.size() <= path.size()
                && prefix.equals(path.subList(0, prefix.size()));
    }
}
