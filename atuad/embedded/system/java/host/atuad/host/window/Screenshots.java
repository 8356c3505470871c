package atuad.host.window;

import android.graphics.Bitmap;
import android.graphics.HardwareRenderer;
import android.graphics.PixelFormat;
import android.graphics.Rect;
import android.graphics.RenderNode;
import android.media.Image;
import android.media.ImageReader;
import java.io.ByteArrayOutputStream;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;

/**
 * Turns the composed screen into an image file. Drawing and encoding happen on other threads, and start
 * right after an input, so they overlap with the client's reading of the GUI tree.
 */
public final class Screenshots {
    public record Encoding(Bitmap.CompressFormat format, int quality) {}

    private static final float DENSITY = Screen.DENSITY_DPI / 160f;

    private final Compositor compositor;
    private final Screen screen;
    private final Executor encoder = Executors.newSingleThreadExecutor(
            Thread.ofPlatform().name("atuad-host-shot").daemon().factory());
    private HardwareRenderer renderer;
    private ImageReader target;
    private Bitmap pixels;

    private Object picture;
    private Encoding encoding;
    private CompletableFuture<byte[]> image = CompletableFuture.completedFuture(null);
    private boolean wasTaken;

    public Screenshots(Compositor compositor, Screen screen) {
        this.compositor = compositor;
        this.screen = screen;
    }

    public byte[] take(Encoding wanted) {
        start(wanted);
        wasTaken = true;
        return image.join();
    }

    /** Starts on the screen as it is now, if the client took the last one that was made. */
    public void anticipate() {
        if (wasTaken) {
            start(encoding);
        }
    }

    private void start(Encoding wanted) {
        if (compositor.picture().equals(picture) && wanted.equals(encoding)) {
            return;
        }
        image.join();
        picture = compositor.picture();
        encoding = wanted;
        wasTaken = false;
        prepareTarget(compositor.compose());
        renderer.createRenderRequest().syncAndDraw(); // returns once the render thread has its own copy
        image = CompletableFuture.supplyAsync(() -> encode(wanted), encoder);
    }

    private byte[] encode(Encoding wanted) {
        renderer.fence();
        try (Image drawn = target.acquireNextImage()) {
            pixels.copyPixelsFromBuffer(drawn.getPlanes()[0].getBuffer());
        }
        ByteArrayOutputStream file = new ByteArrayOutputStream(64 * 1024);
        pixels.compress(wanted.format, wanted.quality, file);
        return file.toByteArray();
    }

    private void prepareTarget(RenderNode content) {
        Rect bounds = screen.bounds();
        if (renderer == null) {
            renderer = new HardwareRenderer();
            renderer.setContentRoot(content);
            renderer.setLightSourceAlpha(0.039f, 0.19f); // the ambient and spot shadows of the Material theme
        } else if (pixels.getWidth() == bounds.width()) {
            return;
        } else {
            renderer.setSurface(null);
            target.close();
            pixels.recycle();
        }
        target = ImageReader.newInstance(bounds.width(), bounds.height(), PixelFormat.RGBA_8888, 1);
        pixels = Bitmap.createBitmap(bounds.width(), bounds.height(), Bitmap.Config.ARGB_8888);
        renderer.setSurface(target.getSurface());
        renderer.setLightSourceGeometry(bounds.width() / 2f, 0, 500 * DENSITY, 800 * DENSITY);
    }
}
