import pytest

from atuad.analysis import analyze
from atuad.apk import load_app
from atuad.diff import DiffOptions, find_update
from tests.apps import fixture_apk

# The libraries keep their shape and lose their names. The app's own lambdas are merged and renamed.
R8_RULES = """
-keep class com.example.windows.Effect { *; }
-keep class **.TabsActivity$* { <init>(); }
-keepclassmembers class **.TabsActivity { public android.widget.Button nextPage; }
-keep class **_ViewBinding { <init>(...); }
-keep,allowobfuscation class androidx.**, butterknife.** { *; }
-keeppackagenames com.example.windows
-dontwarn **
"""


@pytest.fixture(scope="session")
def app():
    return load_app(fixture_apk("windows"))


@pytest.fixture(scope="session")
def update(app):
    return find_update(app, None, DiffOptions(code_packages=(app.package,)))


@pytest.fixture(scope="session")
def analysis(app, update):
    return analyze(app, update)


@pytest.fixture(scope="session")
def shrunk():
    app = load_app(fixture_apk("windows", r8_rules=R8_RULES))
    return app, find_update(app, None, DiffOptions(code_packages=(app.package,)))


@pytest.fixture(scope="session")
def shrunk_analysis(shrunk):
    return analyze(*shrunk)
