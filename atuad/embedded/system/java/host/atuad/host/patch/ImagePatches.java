package atuad.host.patch;

import android.content.res.AssetManager.AssetInputStream;
import android.graphics.Bitmap;
import android.graphics.BitmapFactory;
import android.graphics.ImageDecoder;
import android.graphics.Rect;
import atuad.host.core.Hidden;
import atuad.host.link.Replaces;
import java.awt.image.BufferedImage;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import javax.imageio.ImageIO;
import org.robolectric.util.ReflectionHelpers;
import org.robolectric.util.ReflectionHelpers.ClassParameter;

/** The graphics library has no GIF decoder, so it is given the first frame as a PNG. */
final class ImagePatches {
    @Replaces(BitmapFactory.class)
    static Bitmap decodeStreamInternal(InputStream stream, Rect padding, BitmapFactory.Options options) {
        if (stream == null) {
            return null;
        }
        try {
            InputStream image = new ByteArrayInputStream(decodable(stream.readAllBytes()));
            String real = "$$robo$$android_graphics_BitmapFactory$decodeStreamInternal";
            return Hidden.call(BitmapFactory.class, real, image, padding, options);
        } catch (IOException e) {
            return null;
        }
    }

    @Replaces(ImageDecoder.class)
    static ImageDecoder createFromAsset(AssetInputStream asset, boolean preferAnimation, ImageDecoder.Source source)
            throws IOException {
        try (asset) {
            byte[] image = decodable(asset.readAllBytes());
            return ReflectionHelpers.callStaticMethod(
                    ImageDecoder.class,
                    "nCreate",
                    ClassParameter.from(
                            ByteBuffer.class,
                            ByteBuffer.allocateDirect(image.length).put(image)),
                    ClassParameter.from(int.class, 0),
                    ClassParameter.from(int.class, image.length),
                    ClassParameter.from(boolean.class, preferAnimation),
                    ClassParameter.from(ImageDecoder.Source.class, source));
        } catch (RuntimeException e) {
            throw e.getCause() instanceof IOException cause ? cause : new IOException(e);
        }
    }

    private static byte[] decodable(byte[] image) throws IOException {
        if (image.length < 3 || image[0] != 'G' || image[1] != 'I' || image[2] != 'F') {
            return image;
        }
        ImageIO.setUseCache(false);
        BufferedImage frame = ImageIO.read(new ByteArrayInputStream(image));
        ByteArrayOutputStream png = new ByteArrayOutputStream();
        return frame != null && ImageIO.write(frame, "png", png) ? png.toByteArray() : image;
    }
}
