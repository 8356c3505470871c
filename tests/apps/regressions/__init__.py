"""Small apps in two versions, each with one kind of regression. A README gives the right answer.

`v1` and `v2` are laid over `common`, and so is `twin`, a harmless update in place of `v2`. Each of them may
hold `target_api`, a number, and `r8.pro`, rules for R8.
"""

from pathlib import Path

from atuad.toolchain.appbuild import AppSource, build_app


def regression_apk(name, version):
    folder = Path(__file__).parent / name
    target, rules = folder / version / "target_api", folder / version / "r8.pro"
    number = 1 if version == "v1" else 2
    source = AppSource(
        tuple(each for each in (folder / "common", folder / version) if each.exists()),
        version_code=number,
        version_name=f"{number}.0",
        target_api=int(target.read_text()) if target.exists() else 34,
        r8_rules=rules.read_text() if rules.exists() else None,
    )
    return build_app(source)
