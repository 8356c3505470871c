package atuad.host.dalvik;

import com.android.tools.smali.dexlib2.dexbacked.DexBackedClassDef;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/** The classes of an app's APKs, by their internal names. As on Android, the first definition of a name counts. */
public final class DexPath {
    private static final long MIXER = 0x9e3779b97f4a7c15L;

    private final Map<String, DexBackedClassDef> classes = new LinkedHashMap<>();
    private final Set<String> libraries = new HashSet<>();
    private long checksum;

    public DexPath(List<String> apks) throws IOException {
        for (String apk : apks) {
            try (ZipFile zip = new ZipFile(apk)) {
                zip.stream()
                        .map(ZipEntry::getName)
                        .filter(name -> name.startsWith("lib/") && name.endsWith(".so"))
                        .forEach(name -> libraries.add(name.substring(name.lastIndexOf('/') + 1)));
                for (ZipEntry entry : dexEntries(zip)) {
                    checksum = checksum * MIXER + (entry.getSize() << Integer.SIZE | entry.getCrc());
                    try (InputStream in = zip.getInputStream(entry)) {
                        for (DexBackedClassDef type : new Dex(in.readAllBytes()).getClasses()) {
                            classes.putIfAbsent(Dex.internalName(type.getType()), type);
                        }
                    }
                }
            }
        }
    }

    /** Android stops at the first gap in their numbers. */
    private static List<ZipEntry> dexEntries(ZipFile apk) {
        List<ZipEntry> entries = new ArrayList<>();
        for (ZipEntry next = apk.getEntry("classes.dex"); next != null; ) {
            entries.add(next);
            next = apk.getEntry("classes" + (entries.size() + 1) + ".dex");
        }
        return entries;
    }

    /** The file names of the native libraries beside the code, for any ABI. */
    public Set<String> libraries() {
        return Collections.unmodifiableSet(libraries);
    }

    /** The same for two apps that have the same code. */
    public String identity() {
        return Long.toHexString(checksum);
    }

    public Set<String> names() {
        return Collections.unmodifiableSet(classes.keySet());
    }

    /** Null when the app has no such class. */
    public DexBackedClassDef find(String name) {
        return classes.get(name);
    }
}
