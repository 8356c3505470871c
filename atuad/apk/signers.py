"""Who signed an APK."""

import mmap
import struct
import warnings
from pathlib import Path

_BLOCK_MAGIC = b"APK Sig Block 42"
_SCHEMES_V2_AND_V3 = (0x7109871A, 0xF05368C0)


def signer_certificates(apk: Path) -> frozenset[bytes]:
    """The certificates of its newest signature scheme, in DER. The signatures are not verified."""
    from androguard.core.apk import APK

    try:
        with warnings.catch_warnings(action="ignore"):  # cryptography deprecates the keys of old apps
            archive = APK(str(apk), skip_analysis=True)
            found = archive.get_certificates_der_v3() or archive.get_certificates_der_v2()
            return frozenset(found or (each.dump() for each in archive.get_certificates_v1()))
    except Exception:  # androguard has no one error for a damaged signature
        return frozenset()


def may_replace(installed: Path, update: Path) -> bool:
    """Whether Android's rule on signers lets it. An unsigned APK is yet to get its key, so it passes."""
    if (certificate := _first_certificate(_signing_block(installed))) and certificate in _signing_block(
        update
    ):
        return True  # the same key, or one that lists it as its predecessor
    before, after = signer_certificates(installed), signer_certificates(update)
    return (
        not before or not after or before == after or any(each in _signing_block(update) for each in before)
    )


def _first_certificate(block: bytes) -> bytes:
    """Of scheme v2 or v3. It spares the usual case androguard's reading of the whole APK."""
    at = 0
    while at + 12 <= len(block):
        size, scheme = struct.unpack_from("<QI", block, at)
        if scheme in _SCHEMES_V2_AND_V3:
            # Each list and each item has its length before it: signers, signer, signed data, digests.
            certificates = at + 28 + int.from_bytes(block[at + 24 : at + 28], "little")
            length = int.from_bytes(block[certificates + 4 : certificates + 8], "little")
            return block[certificates + 8 : certificates + 8 + length]
        at += 8 + size
    return b""


def _signing_block(apk: Path) -> bytes:
    with apk.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data:
        end_record = data.rfind(b"PK\x05\x06")
        directory = int.from_bytes(data[end_record + 16 : end_record + 20], "little")
        if data[directory - len(_BLOCK_MAGIC) : directory] != _BLOCK_MAGIC:
            return b""
        size = int.from_bytes(data[directory - 24 : directory - 16], "little")
        return data[max(0, directory - size) : directory]
