package atuad.host.picker;

import android.app.ActivityThread;
import android.database.Cursor;
import android.database.MatrixCursor;
import android.net.Uri;
import android.os.CancellationSignal;
import android.os.FileUtils;
import android.os.ParcelFileDescriptor;
import android.provider.DocumentsContract;
import android.provider.DocumentsContract.Document;
import android.provider.DocumentsProvider;
import android.provider.MediaStore;
import atuad.host.core.Storage;
import java.io.File;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.util.Arrays;
import java.util.Objects;
import libcore.content.type.MimeMap;

/** Shared storage as documents, under the authority and the ids that Android gives it. */
public final class Documents extends DocumentsProvider {
    public static final String AUTHORITY = "com.android.externalstorage.documents";

    private static final String VOLUME = "primary:";
    private static final String[] COLUMNS = {
        Document.COLUMN_DOCUMENT_ID, Document.COLUMN_MIME_TYPE, Document.COLUMN_DISPLAY_NAME,
        Document.COLUMN_LAST_MODIFIED, Document.COLUMN_FLAGS, Document.COLUMN_SIZE,
    };

    /** Where the pickers look for the app. It is emptied when the app's data is cleared, so that each run starts alike. */
    static File folder() {
        File folder = new File(Storage.shared(), "Android/data/" + ActivityThread.currentPackageName() + "/Documents");
        folder.mkdirs();
        return folder;
    }

    static Uri uriOf(File file) {
        return file.isDirectory()
                ? DocumentsContract.buildTreeDocumentUri(AUTHORITY, idOf(file))
                : DocumentsContract.buildDocumentUri(AUTHORITY, idOf(file));
    }

    static String typeOf(File file) {
        String extension = file.getName().substring(file.getName().lastIndexOf('.') + 1);
        String known = MimeMap.getDefault().guessMimeTypeFromExtension(extension);
        return file.isDirectory()
                ? Document.MIME_TYPE_DIR
                : Objects.requireNonNullElse(known, "application/octet-stream");
    }

    /** As on Android, a name that is taken gets a number, and one without its type's extension gets that. */
    static File create(File parent, String type, String name) throws FileNotFoundException {
        boolean isFolder = Document.MIME_TYPE_DIR.equals(type);
        try {
            File file = FileUtils.buildUniqueFile(parent, type, FileUtils.buildValidFatFilename(name));
            if (isFolder ? file.mkdir() : file.createNewFile()) {
                return file;
            }
        } catch (IOException e) {
            // The caller is told below, in the one way that a provider may.
        }
        throw new FileNotFoundException("Failed to create " + name);
    }

    private static String idOf(File file) {
        return VOLUME + Storage.shared().toPath().relativize(file.toPath());
    }

    private static File fileOf(String id) throws FileNotFoundException {
        File file = new File(Storage.shared(), id.substring(id.indexOf(':') + 1));
        if (!file.exists()) {
            throw new FileNotFoundException("Missing file for " + id);
        }
        return file;
    }

    @Override
    public boolean onCreate() {
        return true;
    }

    @Override
    public Cursor queryRoots(String[] columns) {
        return new MatrixCursor(columns == null ? new String[] {DocumentsContract.Root.COLUMN_ROOT_ID} : columns);
    }

    @Override
    public Cursor queryDocument(String id, String[] columns) throws FileNotFoundException {
        return describe(columns, fileOf(id));
    }

    @Override
    public Cursor queryChildDocuments(String id, String[] columns, String order) throws FileNotFoundException {
        File[] children = Objects.requireNonNullElse(fileOf(id).listFiles(), new File[0]);
        Arrays.sort(children);
        return describe(columns, children);
    }

    @Override
    public boolean isChildDocument(String parent, String id) {
        return id.startsWith(parent);
    }

    @Override
    public ParcelFileDescriptor openDocument(String id, String mode, CancellationSignal cancel)
            throws FileNotFoundException {
        return ParcelFileDescriptor.open(fileOf(id), ParcelFileDescriptor.parseMode(mode));
    }

    @Override
    public String createDocument(String parent, String type, String name) throws FileNotFoundException {
        return idOf(create(fileOf(parent), type, name));
    }

    @Override
    public String renameDocument(String id, String name) throws FileNotFoundException {
        File file = fileOf(id);
        File renamed = new File(file.getParentFile(), FileUtils.buildValidFatFilename(name));
        return file.renameTo(renamed) ? idOf(renamed) : null;
    }

    @Override
    public void deleteDocument(String id) throws FileNotFoundException {
        FileUtils.deleteContentsAndDir(fileOf(id));
    }

    /** The photo pickers give these documents too, so they have the media provider's column for the path. */
    private static Cursor describe(String[] columns, File... files) {
        MatrixCursor cursor = new MatrixCursor(columns == null ? COLUMNS : columns);
        for (File file : files) {
            int abilities = file.isDirectory() ? Document.FLAG_DIR_SUPPORTS_CREATE : Document.FLAG_SUPPORTS_WRITE;
            cursor.newRow()
                    .add(Document.COLUMN_DOCUMENT_ID, idOf(file))
                    .add(Document.COLUMN_MIME_TYPE, typeOf(file))
                    .add(Document.COLUMN_DISPLAY_NAME, file.getName())
                    .add(Document.COLUMN_LAST_MODIFIED, file.lastModified())
                    .add(
                            Document.COLUMN_FLAGS,
                            abilities | Document.FLAG_SUPPORTS_DELETE | Document.FLAG_SUPPORTS_RENAME)
                    .add(Document.COLUMN_SIZE, file.length())
                    .add(MediaStore.MediaColumns.DATA, file.getPath());
        }
        return cursor;
    }
}
