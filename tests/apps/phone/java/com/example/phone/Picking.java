package com.example.phone;

import android.content.ContentResolver;
import android.content.Intent;
import android.database.Cursor;
import android.graphics.BitmapFactory;
import android.graphics.ImageDecoder;
import android.net.Uri;
import android.provider.ContactsContract.CommonDataKinds.Phone;
import android.provider.DocumentsContract;
import android.provider.MediaStore;
import android.provider.OpenableColumns;
import java.io.OutputStream;
import java.util.Scanner;

/** Import, export and attach. */
final class Picking {
    private static final int READ = 1;
    private static final int WRITE = 2;
    private static final int PHOTO = 3;
    private static final int CONTACT = 4;
    private static final int FOLDER = 5;

    static void read() {
        Intent open = new Intent(Intent.ACTION_GET_CONTENT).setType("application/json");
        Main.current.startActivityForResult(Intent.createChooser(open, "Import"), READ);
    }

    static void write() {
        Intent create = new Intent(Intent.ACTION_CREATE_DOCUMENT).setType("application/json");
        Main.current.startActivityForResult(create.putExtra(Intent.EXTRA_TITLE, "backup"), WRITE);
    }

    static void photo() {
        Main.current.startActivityForResult(new Intent(MediaStore.ACTION_PICK_IMAGES), PHOTO);
    }

    static void contact() {
        Main.current.startActivityForResult(new Intent(Intent.ACTION_PICK, Phone.CONTENT_URI), CONTACT);
    }

    static void folder() {
        Main.current.startActivityForResult(new Intent(Intent.ACTION_OPEN_DOCUMENT_TREE), FOLDER);
    }

    static Object kept() {
        return Main.current.getContentResolver().getPersistedUriPermissions().size();
    }

    static Object use(int request, Intent result) throws Exception {
        ContentResolver resolver = Main.current.getContentResolver();
        Uri uri = result.getData();
        switch (request) {
            case READ:
                return column(uri, OpenableColumns.DISPLAY_NAME) + " "
                        + new Scanner(resolver.openInputStream(uri)).nextLine();
            case WRITE:
                try (OutputStream out = resolver.openOutputStream(uri, "wt")) {
                    out.write("[1, 2]".getBytes());
                }
                return column(uri, OpenableColumns.SIZE);
            case PHOTO:
                return resolver.getType(uri) + " "
                        + BitmapFactory.decodeStream(resolver.openInputStream(uri))
                                .getWidth()
                        + " "
                        + ImageDecoder.decodeBitmap(ImageDecoder.createSource(resolver, uri))
                                .getWidth() + " "
                        + BitmapFactory.decodeFileDescriptor(
                                        resolver.openFileDescriptor(uri, "r").getFileDescriptor())
                                .getWidth();
            case CONTACT:
                return column(uri, Phone.DISPLAY_NAME) + " " + column(uri, Phone.NUMBER);
            default:
                resolver.takePersistableUriPermission(uri, Intent.FLAG_GRANT_WRITE_URI_PERMISSION);
                Uri root = DocumentsContract.buildDocumentUriUsingTree(uri, DocumentsContract.getTreeDocumentId(uri));
                return column(
                        DocumentsContract.createDocument(resolver, root, "text/plain", "log"),
                        OpenableColumns.DISPLAY_NAME);
        }
    }

    private static String column(Uri uri, String name) {
        try (Cursor cursor = Main.current.getContentResolver().query(uri, null, null, null, null)) {
            cursor.moveToFirst();
            return cursor.getString(cursor.getColumnIndexOrThrow(name));
        }
    }
}
