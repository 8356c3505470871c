"""Puts the steps of a diff together."""

from atuad.apk import App, java_name, package_of, require_same_package
from atuad.diff.hashtree import build_tree, compare_trees
from atuad.diff.update import DiffOptions, Update


def find_update(new: App, base: App | None, options: DiffOptions) -> Update:
    """Blocks. With no base, every method of the app is new."""
    if base is not None:
        require_same_package(new, base)
    own = _own_classes(new, options)
    old_tree = build_tree(base.code, _own_classes(base, options)) if base else build_tree(new.code, ())
    changes = compare_trees(old_tree, build_tree(new.code, own))
    changed = {*changes.new, *changes.modified}
    methods = (each for each in new.code.methods(own) if options.all_methods or each.descriptor in changed)
    return Update(
        new=tuple(sorted(changes.new)),
        modified=tuple(sorted(changes.modified)),
        removed=tuple(sorted(changes.removed)),
        targets=tuple(sorted(method.descriptor for method in methods if method.has_code)),
        own_classes=tuple(sorted(own)),
    )


def _own_classes(app: App, options: DiffOptions) -> list[str]:
    launcher = app.manifest.launcher
    packages = options.code_packages or (
        app.package,
        *([package_of(launcher.descriptor)] if launcher else []),
    )
    prefixes = tuple(f"{package}." for package in packages)
    return [
        descriptor
        for descriptor in app.code.classes
        if java_name(descriptor).startswith(prefixes)
        and descriptor[:-1].rpartition("/")[2].partition("$")[0] not in ("R", "BuildConfig")
    ]
