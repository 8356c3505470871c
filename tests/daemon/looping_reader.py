"""The reader of a batch's manifests, with a parser that never returns from one file."""

import threading

from atuad.apk import load_app
from atuad.daemon import identify_worker


def load_or_hang(path):
    if path.name == "loops.apk":
        threading.Event().wait()
    return load_app(path)


if __name__ == "__main__":
    identify_worker.load_app = load_or_hang
    identify_worker.serve(identify_worker._work)
