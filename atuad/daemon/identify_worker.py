"""The child process that reads the manifests of a batch."""

import os
from collections.abc import Callable
from pathlib import Path

import msgspec

from atua_client.status import Release
from atuad.apk import load_app
from atuad.daemon.identify import Identity, stage_of
from atuad.errors import InputError
from atuad.job.bounded import serve
from atuad.terminal import plain


def _work(request: bytes, announce: Callable[[str], None]) -> str:
    identities: list[Identity | str] = []
    for name in msgspec.msgpack.decode(request, type=list[bytes]):
        path = Path(os.fsdecode(name))
        announce(stage_of(path))
        try:
            app = load_app(path)
            identities.append(Identity(app.package, Release(app.version_code, plain(app.version_name))))
        except InputError as error:
            identities.append(plain(error))
    return msgspec.json.encode(identities).decode()


if __name__ == "__main__":
    serve(_work)
