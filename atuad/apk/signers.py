"""Who signed an APK."""

from pathlib import Path


def signer_certificates(apk: Path) -> frozenset[bytes]:
    """The certificates of its newest signature scheme, in DER. The signatures are not verified."""
    from androguard.core.apk import APK

    try:
        archive = APK(str(apk), skip_analysis=True)
        found = archive.get_certificates_der_v3() or archive.get_certificates_der_v2()
        return frozenset(found or (each.dump() for each in archive.get_certificates_v1()))
    except Exception:  # androguard has no one error for a damaged signature
        return frozenset()
