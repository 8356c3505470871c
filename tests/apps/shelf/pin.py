"""Writes artifacts.toml: resolves the roots below as Gradle would, and pins every file by its SHA-256.

python -m tests.apps.shelf.pin
"""

import functools
import hashlib
import json
import re
import tempfile
from pathlib import Path

import requests
from jgo.maven import MavenContext, Model

from atuad.toolchain.downloading import repositories

KOTLIN, NEXT_KOTLIN, ROOM, HILT, KSP = "2.1.21", "2.2.20", "2.7.2", "2.57.1", "2.2.20-2.0.4"
APP = [
    "org.jetbrains.kotlin:kotlin-stdlib:2.1.21",
    "org.jetbrains.kotlinx:kotlinx-coroutines-android:1.10.2",
    "androidx.activity:activity-compose:1.10.1",
    "androidx.compose.foundation:foundation:1.8.3",
    "androidx.compose.material:material-icons-core:1.7.8",
    "androidx.compose.material3:material3:1.3.2",
    "androidx.datastore:datastore-preferences:1.1.7",
    "androidx.hilt:hilt-navigation-compose:1.2.0",
    "androidx.lifecycle:lifecycle-runtime-compose:2.9.2",
    "androidx.lifecycle:lifecycle-service:2.9.2",
    "androidx.navigation:navigation-compose:2.9.3",
    f"androidx.room:room-runtime:{ROOM}",
    "androidx.work:work-runtime:2.10.3",
    f"com.google.dagger:hilt-android:{HILT}",
    "com.squareup.okhttp3:okhttp:4.12.0",
]
FORCED = {"androidx.sqlite": "2.5.0"}
"""The version of a whole group, whatever is asked for."""
BULK = [
    "androidx.appcompat:appcompat:1.7.1",
    "androidx.compose.material:material-icons-extended:1.7.8",
    "androidx.compose.material:material:1.8.3",
    "androidx.media3:media3-exoplayer:1.4.1",
    "com.google.android.material:material:1.12.0",
]


def compiler(version):
    names = ("kotlin-compiler-embeddable", "kotlin-compose-compiler-plugin-embeddable")
    return [f"org.jetbrains.kotlin:{name}:{version}" for name in names]


GROUPS = {
    "kotlin": ("jvm", compiler(KOTLIN)),
    "next-kotlin": ("jvm", compiler(NEXT_KOTLIN)),
    "ksp": (
        "jvm",
        [f"com.google.devtools.ksp:symbol-processing-{n}:{KSP}" for n in ("aa-embeddable", "common-deps")],
    ),
    "processors": ("jvm", [f"androidx.room:room-compiler:{ROOM}", f"com.google.dagger:hilt-compiler:{HILT}"]),
    "libraries": ("androidJvm", APP),
    "many-libraries": ("androidJvm", APP + BULK),
}


@functools.cache
def get(module, version, suffix):
    group, name = module.split(":")
    for url in repositories():
        path = f"{group.replace('.', '/')}/{name}/{version}/{name}-{version}.{suffix}"
        if (response := requests.get(f"{url}/{path}", timeout=300)).ok:
            return response.content
    return None


def order(version):
    return [int(number) for number in re.findall(r"\d+", version.split("-")[0])], "-" not in version


@functools.cache
def describe(module, version, platform):
    """The module's dependencies, its constraints on other modules, and whether it has a file of its own."""
    metadata = get(module, version, "module")
    variant = metadata and runtime_variant(json.loads(metadata)["variants"], platform)
    if not variant and not get(module, version, "pom"):  # a mirror may have only the module for one platform
        for twin in (f"{module}-android", f"{module}-jvm")[platform == "jvm" :]:
            if get(twin, version, "pom"):
                return [(twin, version)], [], False
        raise LookupError(f"no repository has {module}:{version}")
    if not variant:
        return from_pom(module, version), [], True
    if elsewhere := variant.get("available-at"):
        return [(f"{elsewhere['group']}:{elsewhere['module']}", elsewhere["version"])], [], False
    needs, limits = (
        [
            (f"{each['group']}:{each['module']}", each["version"].get("requires"))
            for each in variant.get(key, ())
            if "requires" in each.get("version", ())
        ]
        for key in ("dependencies", "dependencyConstraints")
    )
    return needs, limits, bool(variant.get("files"))


def runtime_variant(variants, platform):
    def fit(variant):
        told = variant["attributes"]
        is_android = "android" in str(told.values())
        return is_android == (platform == "androidJvm"), "debug" not in variant["name"].lower()

    usable = [
        variant
        for variant in variants
        if variant["attributes"].get("org.gradle.usage") == "java-runtime"
        and variant["attributes"].get("org.gradle.category") != "documentation"
    ]
    return max(usable, key=fit, default=None)


def from_pom(module, version):
    with tempfile.TemporaryDirectory() as folder:
        remotes = {str(number): url for number, url in enumerate(repositories())}
        context = MavenContext(repo_cache=Path(folder), local_repos=[], remote_repos=remotes)
        model = Model(context.project(*module.split(":")).at_version(version).pom(), context)
        return [
            (f"{each.groupId}:{each.artifactId}", each.version.strip("[]"))
            for each in model.deps.values()
            if each.scope in ("compile", "runtime", None) and not each.optional
        ]


def resolve(roots, platform):
    """The highest version that anything asks for wins."""
    chosen = dict(root.rsplit(":", 1) for root in roots)
    while True:
        before, reached = dict(chosen), {}
        waiting = [tuple(root.rsplit(":", 1)) for root in roots]
        while waiting:
            module, version = waiting.pop()
            highest = max(chosen.get(module, version), version, key=order)
            chosen[module] = FORCED.get(module.partition(":")[0], highest)
            if module not in reached:
                needs, limits, reached[module] = describe(module, chosen[module], platform)
                waiting += needs
                for other, least in limits:
                    if other.partition(":")[0] not in FORCED:
                        chosen[other] = max(chosen.get(other, least), least, key=order)
        if chosen == before:
            return {module: chosen[module] for module, has_file in sorted(reached.items()) if has_file}


def main():
    lines = ["# Written by pin.py. A key is group:name:version[@packaging]."]
    for group, (platform, roots) in GROUPS.items():
        lines += ["", f"[{group}]"]
        for module, version in resolve(roots, platform).items():
            for packaging, suffix in (("aar", "@aar"), ("jar", "")):
                if content := get(module, version, packaging):
                    lines.append(f'"{module}:{version}{suffix}" = "{hashlib.sha256(content).hexdigest()}"')
                    break
    Path(__file__).with_name("artifacts.toml").write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    main()
