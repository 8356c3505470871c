"""A crash that the device causes is a limit, and one that a phone would have too is not."""

import pytest


@pytest.mark.parametrize(
    ("method", "limit", "error"),
    [
        ("callIntoShippedLibrary", "native library", "UnsatisfiedLinkError"),
        ("libraryNotShipped", None, 'library "libforgotten.so" not found'),
        ("nullFromStub", "system service", "NullPointerException"),
        ("checkedNullFromStub", "system service", "NullPointerException"),
        ("ownNullAfterNullFromStub", None, "String.length()"),
        ("nullFromShadow", "system service", "NullPointerException"),
        ("emptyClipboard", None, "ClipData.getItemCount()"),
        ("channelNeverMade", None, "NotificationChannel.getImportance()"),
        ("throwFromShadow", "simulated framework", "Exception"),
        ("managerThatStumbles", "system service", "IndexOutOfBoundsException"),
        ("nullGivenToManager", None, "null PendingIntent"),
        ("missingResource", None, "NotFoundException"),
        ("recycledBitmap", None, "IllegalStateException"),
        ("badFormat", None, "IllegalFormatConversionException"),
        ("insideJava", "ART internals", "InaccessibleObjectException"),
        ("codeLoadedAtRunTime", "ART internals", ""),
        ("shell", "child process", "IOException"),
        ("listen", "listening socket", "Exception"),
        ("pageThatRanNoScript", "WebView", "NullPointerException"),
    ],
)
def test_crash_is_put_down_to_its_cause(phone, method, limit, error):
    named, thrown = phone.crash_of(f"Crashes.{method}")
    assert named == limit, thrown
    assert error in thrown


@pytest.mark.parametrize(
    ("method", "limit", "error"),
    [
        ("onlyInAndroidsJava", "linking", "NoSuchMethodError"),
        ("ownClassInJavasPackage", "linking", "Prohibited package name"),
        ("removedMethod", None, "NoSuchMethodError"),
        ("removedField", None, "NoSuchFieldError"),
        ("removedClass", None, "ClassNotFoundException"),
        ("privateField", None, "IllegalAccessError"),
        ("newerThanTheDevice", None, "NoSuchMethodError"),
    ],
)
def test_linkage_error_is_the_apps_only_if_art_would_throw_it_too(phone, method, limit, error):
    named, thrown = phone.crash_of(f"Links.{method}")
    assert named == limit, thrown
    assert error in thrown
