package atuad.host.patch;

import android.content.res.AssetManager;
import atuad.host.core.Hidden;
import atuad.host.link.Replaces;
import org.robolectric.res.android.CppAssetManager2;
import org.robolectric.res.android.CppAssetManager2.Theme;
import org.robolectric.res.android.Registries;

/**
 * Each configuration has an asset manager of its own. Robolectric does not move a theme to the new one after
 * a rotation, and drops the app's attributes from a copy that is made in another.
 */
final class ThemePatches {
    private static final Hidden<CppAssetManager2> ASSETS = new Hidden<>(Theme.class, "asset_manager_");

    @Replaces(AssetManager.class)
    static void nativeThemeRebase(long assets, long themeId, int[] styles, boolean[] forced, int count) {
        Theme theme = Registries.NATIVE_THEME9_REGISTRY.getNativeObject(themeId);
        ASSETS.set(theme, Registries.NATIVE_ASSET_MANAGER_REGISTRY.getNativeObject(assets));
        theme.Clear();
        for (int i = 0; i < count; i++) {
            theme.ApplyStyle(styles[i], forced[i]);
        }
    }

    @Replaces(AssetManager.class)
    static void nativeThemeCopy(long toAssets, long toId, long fromAssets, long fromId) {
        Theme to = Registries.NATIVE_THEME9_REGISTRY.getNativeObject(toId);
        Theme from = Registries.NATIVE_THEME9_REGISTRY.getNativeObject(fromId);
        if (to == from) {
            return;
        }
        CppAssetManager2 own = to.GetAssetManager();
        if (own.GetApkAssets().equals(from.GetAssetManager().GetApkAssets())) {
            ASSETS.set(to, from.GetAssetManager());
        }
        to.Clear();
        to.SetTo(from);
        ASSETS.set(to, own);
    }
}
