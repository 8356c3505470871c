"""Builds of the ledger fixture, and the edits that make one differ from another."""

import functools
import re
import tempfile
from pathlib import Path
from typing import NamedTuple

from atuad.apk import class_descriptor, load_app
from atuad.toolchain.appbuild import MAPPING_NAME, AppSource, build_app

SOURCE = Path(__file__).parents[1] / "apps" / "ledger"
MAIN = "java/org/shop/ledger/MainActivity.java"
RULES = "java/org/shop/ledger/money/Rules.java"
BOOK = "java/org/shop/ledger/store/Book.java"
ENTRY = "java/org/shop/ledger/store/Entry.java"
COMPILED = "java/org/shop/ledger/ui/GreetingKt.java"

# R8 would inline the whole of so small a library, and leave nothing to tell from the app.
R8_RULES = """
-keep,allowobfuscation,allowshrinking class net.vendor.** { *; }
-keep,allowobfuscation,allowshrinking class org.shop.ledger.money.Rules { *; }
-keepattributes LineNumberTable
"""
OTHER_NAMES = """
-repackageclasses
-obfuscationdictionary words.txt
-classobfuscationdictionary words.txt
"""


class Edit(NamedTuple):
    file: str
    before: str
    after: str
    changes: str = ""
    """The method, as `Class.name`, or the resource."""


CODE_EDITS = {
    "constant": Edit(RULES, "amount / 40 + 3", "amount / 40 + 4", "Rules.fee"),
    "string": Edit(ENTRY, '"#"', '"@"', "Entry.toString"),
    "callee": Edit(RULES, "Numbers.smaller", "Numbers.larger", "Rules.clamp"),
    "field": Edit(ENTRY, "31 * amount", "31 * revision", "Entry.hashCode"),
    "swapped arguments": Edit(RULES, "floorMod(paid, price)", "floorMod(price, paid)", "Rules.change"),
    "switch table": Edit(RULES, "case 4:", "case 3:", "Rules.band"),
    "branch target": Edit(
        RULES,
        "log.append('m');\n            amount *= 2;\n        }",
        "log.append('m');\n        }\n amount *= 2;",
        "Rules.bonus",
    ),
    "try range": Edit(
        RULES,
        'int base = Integer.parseInt("10");\n        try {',
        'try {\n int base = Integer.parseInt("10");',
        "Rules.parse",
    ),
    "array data": Edit(RULES, "{5, 10, 20, 50}", "{5, 10, 25, 50}", "Rules.<clinit>"),
    "load moved before a call": Edit(
        BOOK, "undo();\n        return total;", "int was = total;\n undo();\n return was;", "Book.drain"
    ),
    "initial value": Edit(BOOK, "capacity = 100", "capacity = 200", "Book.<clinit>"),
    "resource used": Edit(
        MAIN, "getString(R.string.cleared)", "getString(R.string.empty)", "MainActivity.lambda$1"
    ),
    "anonymous class": Edit(MAIN, '"Undone "', '"Taken back "', "MainActivity$1.onClick"),
    "override": Edit(MAIN, "onPause() {", "onStop() {", "MainActivity.onStop"),
}
OTHER_EDITS = (
    Edit("java/net/vendor/text/Joiner.java", 'text.length() == 0 ? ""', 'text.length() == 0 ? "["'),
    Edit("res/layout/main.xml", "48dp", "56dp", "layout/main"),
    Edit("res/menu/options.xml", '"Quit"', '"Leave"', "menu/options"),
    Edit("res/values/strings.xml", "Nothing yet", "No entries", "string/empty"),
    Edit("res/values/strings.xml", "Never shown", "Still never shown"),
    Edit(
        "AndroidManifest.xml",
        'android:scheme="ledger"',
        'android:scheme="book"',
        "manifest/activity/org.shop.ledger.MainActivity",
    ),
)
SHIFTED_IDS = Edit(
    "res/values/strings.xml",
    "<resources>",
    '<resources><item type="id" name="aaa" /><string name="aaa">a</string><bool name="aaa">true</bool>',
)
NOISE = (
    Edit(COMPILED, 'checkParameterIsNotNull(name, "name")', 'checkNotNullParameter(name, "person")'),
    Edit(COMPILED, "startRestartGroup(1204)", "startRestartGroup(1377)"),
    Edit(COMPILED, "Greeting.kt#12", "Greeting.kt#14"),
    SHIFTED_IDS,
    Edit(RULES, "public final class Rules {", "\n\n\npublic final class Rules {"),
    Edit(RULES, "String trimmed = text.trim();", "String spare, trimmed = text.trim();"),
    Edit(RULES, "return amount / 40 + 3;", "int share = amount / 40;\n int sum = 3 + share;\n return sum;"),
    Edit(BOOK, "if (!entries.isEmpty()) {", "if (entries.isEmpty()) {\n return;\n } else {"),
)
ADDED_LISTENERS = (
    Edit(
        MAIN,
        "void bindLambdas() {",
        'void bindLambdas() {\n findViewById(R.id.summary).setOnClickListener(view -> setTitle("Total"));',
    ),
    Edit(
        MAIN,
        "void bindClasses() {",
        """void bindClasses() {
        getWindow().getDecorView().setOnClickListener(new View.OnClickListener() {
            public void onClick(View view) { amount.setHint("Clicks: " + clicks + summary); }
        });""",
    ),
)


class Build(NamedTuple):
    apk: Path

    @property
    def app(self):
        return load_app(self.apk)

    @property
    def mapping(self):
        return self.apk.with_name(MAPPING_NAME).read_bytes()


@functools.cache
def build(*edits, r8_rules=None):
    with tempfile.TemporaryDirectory() as folder:
        for edit in edits:
            file = Path(folder, edit.file)
            text = (file if file.exists() else SOURCE / edit.file).read_text()
            assert text.count(edit.before) == 1, edit
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_text(text.replace(edit.before, edit.after))
        return Build(build_app(AppSource((SOURCE, Path(folder)), r8_rules=r8_rules)))


def base():
    return build()


def edited():
    return build(*CODE_EDITS.values(), *OTHER_EDITS)


def with_noise_and_listeners():
    return build(*NOISE, *ADDED_LISTENERS)


def r8_base():
    return build(r8_rules=R8_RULES)


def r8_renamed():
    return build(SHIFTED_IDS, r8_rules=R8_RULES + OTHER_NAMES)


def r8_edited():
    return build(*CODE_EDITS.values(), ADDED_LISTENERS[0], r8_rules=R8_RULES + "-repackageclasses")


def short(descriptors):
    """As `Class.name`."""
    return {each.partition("(")[0].rpartition("/")[2].replace(";->", ".") for each in descriptors}


def residual_class(build, original):
    name = re.search(rf"^{re.escape(original)} -> (\S+):", build.mapping.decode(), re.MULTILINE)[1]
    return class_descriptor(name)
