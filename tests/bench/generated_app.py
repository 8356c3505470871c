"""An app of any size, for measuring growth. One unit of scale has about as many methods as ApiDemos.

Its screens grow in number, and so does a core that every screen calls into: the case in which work done
for each screen over all that it reaches would be quadratic.
"""

import random
import tempfile
from pathlib import Path

from atuad.toolchain.appbuild import AppSource, build_app

SCREENS, CORE_CLASSES = 40, 100
BUTTONS, SCREEN_METHODS, CORE_METHODS = 6, 20, 22
CHANGED_SHARE = 0.05
ANDROID = 'xmlns:android="http://schemas.android.com/apk/res/android"'
LAUNCHER = """<intent-filter><action android:name="android.intent.action.MAIN" />
<category android:name="android.intent.category.LAUNCHER" /></intent-filter>"""


def generated_apk(scale, version):
    """Versions 1 and 2 differ in a constant in one method of twenty."""
    with tempfile.TemporaryDirectory() as folder:
        for name, text in _Generator(scale, version).files():
            (Path(folder) / name).parent.mkdir(parents=True, exist_ok=True)
            (Path(folder) / name).write_text(text)
        return build_app(AppSource((Path(folder),), version_code=version))


class _Generator:
    def __init__(self, scale, version):
        self.screens, self.cores = SCREENS * scale, CORE_CLASSES * scale
        self.version, self.random = version, random.Random(scale)

    def files(self):
        activities = "".join(
            f'<activity android:name=".Screen{n}" android:exported="true">{"" if n else LAUNCHER}</activity>'
            for n in range(self.screens)
        )
        application = f"<application>{activities}</application>"
        yield "AndroidManifest.xml", f'<manifest {ANDROID} package="com.example.big">{application}</manifest>'
        for n in range(self.screens):
            buttons = "".join(f'<Button android:id="@+id/b{n}_{each}" />' for each in range(BUTTONS))
            yield f"res/layout/screen{n}.xml", f"<LinearLayout {ANDROID}>{buttons}</LinearLayout>"
            yield f"java/com/example/big/Screen{n}.java", self.screen(n)
        for n in range(self.cores):
            methods = "".join(self.core_method(n, each) for each in range(CORE_METHODS))
            yield (
                f"java/com/example/big/Core{n}.java",
                f"package com.example.big; class Core{n} {{{methods}}}",
            )

    def screen(self, n):
        listeners = "".join(
            f"findViewById(R.id.b{n}_{each}).setOnClickListener(view -> step{each}(view.getId()));"
            for each in range(BUTTONS)
        )
        steps = "".join(
            self.method(
                f"int step{each}", f"step{each + BUTTONS}" if each + BUTTONS < SCREEN_METHODS else "Core0.f0"
            )
            for each in range(SCREEN_METHODS)
        )
        return f"""package com.example.big;
            public class Screen{n} extends android.app.Activity {{
                protected void onCreate(android.os.Bundle state) {{
                    super.onCreate(state); setContentView(R.layout.screen{n}); {listeners}
                }}
                public void onBackPressed() {{
                    startActivity(new android.content.Intent(this, Screen{(n + 1) % self.screens}.class));
                }}
                {steps}
            }}"""

    def core_method(self, n, index):
        """The core is a binary tree, so its root leads to all of it."""
        first = 2 * (n * CORE_METHODS + index) + 1
        below = (divmod(each, CORE_METHODS) for each in (first, first + 1))
        return self.method(
            f"static int f{index}", *(f"Core{at}.f{each}" for at, each in below if at < self.cores)
        )

    def method(self, head, *callees):
        constant = self.random.randrange(1000, 2000)
        constant += self.version * (self.random.random() < CHANGED_SHARE)
        calls = "".join(f"if (x % {3 + at} == 0) x += {callee}(x / 2);" for at, callee in enumerate(callees))
        return f"""{head}(int x) {{
            for (int i = 0; i < x % 7; i++) x = x * {constant} + String.valueOf(x).length();
            {calls} return x;
        }}"""
