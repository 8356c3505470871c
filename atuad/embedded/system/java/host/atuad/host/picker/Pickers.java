package atuad.host.picker;

import android.content.ClipData;
import android.content.ClipDescription;
import android.content.Intent;
import android.net.Uri;
import android.provider.MediaStore;
import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.robolectric.RuntimeEnvironment;

/** What the system's pickers of documents, photos and contacts, and its camera, return when the user does choose. */
public final class Pickers {
    /** {@code what} is for the button, such as "sample.jpg". */
    public record Offer(String what, Callable<Intent> result) {}

    private static final String SAMPLES = "Samples";

    private Pickers() {}

    /** Null when the intent is for no picker, or there is nothing of the type that it wants. */
    public static Offer offerFor(Intent intent) {
        String wanted = intent.getType() + " " + intent.getData();
        return switch (String.valueOf(intent.getAction())) {
            case Intent.ACTION_CHOOSER -> {
                Intent inner = intent.getParcelableExtra(Intent.EXTRA_INTENT, Intent.class);
                yield inner == null ? null : offerFor(inner);
            }
            case Intent.ACTION_OPEN_DOCUMENT_TREE -> new Offer(
                    "a folder", () -> granting(Documents.uriOf(Documents.folder())));
            case Intent.ACTION_CREATE_DOCUMENT -> {
                String name = Objects.requireNonNullElse(intent.getStringExtra(Intent.EXTRA_TITLE), "Untitled");
                String type = Objects.requireNonNullElse(intent.getType(), "*/*");
                yield new Offer(
                        "a new file",
                        () -> granting(Documents.uriOf(Documents.create(Documents.folder(), type, name))));
            }
            case MediaStore.ACTION_IMAGE_CAPTURE -> new Offer("a new photo", () -> capture(intent));
            case MediaStore.ACTION_PICK_IMAGES -> document(
                    List.of(Objects.requireNonNullElse(intent.getType(), "image/*")));
            case Intent.ACTION_PICK, Intent.ACTION_GET_CONTENT, Intent.ACTION_OPEN_DOCUMENT -> {
                if (wanted.matches(".*(contact|/phone|/email).*")) {
                    yield new Offer("a contact", () -> granting(SampleContact.uriFor(wanted)));
                }
                yield document(typesOf(intent));
            }
            default -> null;
        };
    }

    private static List<String> typesOf(Intent intent) {
        String[] several = intent.getStringArrayExtra(Intent.EXTRA_MIME_TYPES);
        String place = intent.getType() + " " + intent.getData();
        if (several != null && several.length > 0) {
            return Arrays.stream(several).filter(Objects::nonNull).toList();
        }
        if (place.contains("dir/image") || place.contains("/images/")) {
            return List.of("image/*");
        }
        return intent.getType() == null ? List.of() : List.of(intent.getType());
    }

    /** What the app itself saved comes first, so that an import gets an export. */
    private static Offer document(List<String> types) {
        List<File> saved =
                new ArrayList<>(List.of(Documents.folder().listFiles(file -> file.isFile() && file.length() > 0)));
        saved.sort(Comparator.comparingLong(File::lastModified)
                .thenComparing(File::getName)
                .reversed());
        for (File file : saved) {
            if (types.stream().anyMatch(type -> ClipDescription.compareMimeTypes(Documents.typeOf(file), type))) {
                return new Offer("the last saved file", () -> granting(Documents.uriOf(file)));
            }
        }
        Samples.Sample sample = Samples.of(types);
        return sample == null
                ? null
                : new Offer(sample.name(), () -> granting(Documents.uriOf(written(sample.name()))));
    }

    private static File written(String name) throws IOException {
        File file = new File(Documents.folder(), SAMPLES + "/" + name);
        file.getParentFile().mkdirs();
        Files.write(file.toPath(), Samples.content(name));
        return file;
    }

    private static Intent capture(Intent request) throws IOException {
        Uri target = request.getParcelableExtra(MediaStore.EXTRA_OUTPUT, Uri.class);
        if (target == null) {
            return new Intent("inline-data").putExtra("data", Samples.photo(160));
        }
        try (OutputStream out =
                RuntimeEnvironment.getApplication().getContentResolver().openOutputStream(target)) {
            out.write(Samples.content("sample.jpg"));
        }
        return new Intent();
    }

    private static Intent granting(Uri uri) {
        Intent result = new Intent().setData(uri);
        result.setClipData(ClipData.newRawUri(null, uri));
        return result.addFlags(Intent.FLAG_GRANT_READ_URI_PERMISSION
                | Intent.FLAG_GRANT_WRITE_URI_PERMISSION
                | Intent.FLAG_GRANT_PERSISTABLE_URI_PERMISSION);
    }
}
