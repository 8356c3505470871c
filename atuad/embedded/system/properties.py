"""What the device says about itself."""

API_LEVEL = 35
WIDTH_PIXELS, HEIGHT_PIXELS, DENSITY_DPI = 720, 1280, 320
"""As in Screen.java."""

PROPERTIES = {
    "dev.bootcomplete": "1",
    "init.svc.bootanim": "stopped",
    "persist.sys.locale": "en-US",
    "persist.sys.timezone": "UTC",
    "ro.atuad.lacks": "native,network,webview",
    "ro.build.fingerprint": "atuad/embedded/jvm:15/robolectric/1:userdebug/test-keys",
    "ro.build.version.release": "15",
    "ro.build.version.sdk": str(API_LEVEL),
    "ro.product.brand": "atuad",
    "ro.product.cpu.abi": "x86_64",
    # Native libraries never load here, so they are no reason to refuse an app: it may not need them.
    "ro.product.cpu.abilist": "x86_64,x86,arm64-v8a,armeabi-v7a,armeabi",
    "ro.product.device": "embedded",
    "ro.product.manufacturer": "atuad",
    "ro.product.model": "atuad_embedded",
    "ro.product.name": "embedded",
    "ro.serialno": "embedded",
    "ro.sf.lcd_density": str(DENSITY_DPI),
    "sys.boot_completed": "1",
}
