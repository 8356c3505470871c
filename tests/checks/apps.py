"""Small apps written out in a test, and what the checks say of an update from one to another."""

import tempfile
from pathlib import Path

from atuad.apk import load_app
from atuad.checks import check_update
from atuad.diff import DiffOptions, compare_apps
from atuad.toolchain.appbuild import AppSource, build_app

PACKAGE = "org.shop.till"
LAUNCHER = """<intent-filter><action android:name="android.intent.action.MAIN" />
    <category android:name="android.intent.category.LAUNCHER" /></intent-filter>"""
IMPORTS = "".join(
    f"import {each}.*; "
    for each in (
        "android.app",
        "android.content",
        "android.os",
        "android.view",
        "android.widget",
        "java.util",
    )
)


def manifest(components="", *, top="", application="", root="", main=LAUNCHER):
    return f"""<manifest xmlns:android="http://schemas.android.com/apk/res/android" package="{PACKAGE}"
        {root}>{top}<application {application}>
        <activity android:name=".Main" android:exported="true">{main}</activity>{components}
        </application></manifest>"""


def java(name, declaration, package=PACKAGE):
    return {f"java/{package.replace('.', '/')}/{name}.java": f"package {package}; {IMPORTS}\n{declaration}"}


def main(statements="", members=""):
    """`a` is the activity, `v` a view, and `n` a number that no compiler can know."""
    return java(
        "Main",
        f"""public class Main extends Activity {{
            @Override protected void onCreate(Bundle state) {{
                super.onCreate(state);
                Main a = this;
                View v = getWindow().getDecorView();
                int n = getTaskId();
                {statements}
            }}
            {members}
        }}""",
    )


def one_class_each(cases, members=""):
    """A main activity that runs each case. A case is statements, or statements and members of its class."""
    files, calls = {}, []
    for number, case in enumerate(cases):
        statements, own_members = (case, "") if isinstance(case, str) else case
        run = f"static void run(Main a, View v, int n) throws Exception {{ {statements} }}"
        files |= java(f"Case{number}", f"class Case{number} {{ {run} {own_members} }}")
        calls.append(f"if (n == {number}) Case{number}.run(a, v, getChangingConfigurations());")
    guarded = f"try {{ {' '.join(calls)} }} catch (Exception e) {{ throw new IllegalStateException(e); }}"
    return files | main(guarded, members)


def values(entries, folder="values"):
    return {f"res/{folder}/values.xml": f"<resources>{entries}</resources>"}


def layout(name, children):
    size = 'android:layout_width="match_parent" android:layout_height="match_parent"'
    return {
        f"res/layout/{name}.xml": f"""<FrameLayout xmlns:android="http://schemas.android.com/apk/res/android"
            {size}>{children.replace("/>", f" {size} />")}</FrameLayout>"""
    }


def apk(files, **options):
    """The options are those of `AppSource`."""
    with tempfile.TemporaryDirectory() as folder:
        for name, content in ({"AndroidManifest.xml": manifest()} | main() | files).items():
            file = Path(folder, name)
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_bytes(content if isinstance(content, bytes) else content.encode())
        return build_app(AppSource((Path(folder),), **options))


def compared(base, new):
    return compare_apps(load_app(new), load_app(base), DiffOptions())


def checked(base, new):
    return check_update(compared(base, new))


def about(problems, text):
    return [each for each in problems if text in each.title]
