"""Which of the changed methods depend on what lies outside the app's own code: web content, or a server."""

from collections.abc import Mapping

import numpy as np

from atuad.apk.index import MethodSet
from atuad.diff.finder import Diff

_LOADING = {
    "Landroid/webkit/WebView;": (
        "loadUrl",
        "loadData",
        "loadDataWithBaseURL",
        "postUrl",
        "evaluateJavascript",
    )
}
_CONNECTING = {
    "Ljava/net/URL;": ("openConnection", "openStream"),
    "Ljava/net/HttpURLConnection;": ("getResponseCode", "getInputStream"),
    "Ljava/net/Socket;": ("<init>", "connect"),
    "Lokhttp3/Call;": ("execute", "enqueue"),
    "Lretrofit2/Call;": ("execute", "enqueue"),
}
_HELPER_DEPTH = 2


def web_loaders(diff: Diff) -> dict[str, str]:
    """By descriptor, each with its name for a person."""
    return _changed(diff, _callers(diff, _LOADING))


def network_users(diff: Diff) -> dict[str, str]:
    index, users = diff.new.app.index, _callers(diff, _CONNECTING)
    for _ in range(_HELPER_DEPTH):
        users |= index.using(index.methods[users])
    return _changed(diff, users)


def _callers(diff: Diff, methods: Mapping[str, tuple[str, ...]]) -> MethodSet:
    index = diff.new.app.index
    return index.using(np.concatenate([index.members_of(owner, names) for owner, names in methods.items()]))


def _changed(diff: Diff, methods: MethodSet) -> dict[str, str]:
    """With no base, nothing is a change."""
    changed = {*diff.update.new, *diff.update.modified} & {*diff.update.targets} if diff.base else set()
    own = diff.new.app.index.methods_in(methods & diff.new.own_methods)
    return {each.descriptor: diff.new.name_of(each) for each in own if each.descriptor in changed}
