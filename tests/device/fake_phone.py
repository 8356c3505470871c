"""An adb server with one phone behind it, on memory streams, so that tests run in virtual time.

It answers as Android's sources say that a phone does. Its attributes are the fault hooks.
"""

import base64
import json
import shlex
import struct
from contextlib import asynccontextmanager, suppress

import trio
import trio.testing

from atuad.device import AdbServer, actions, open_adb_device
from atuad.device.adb.server import receive_exactly

SERIAL = "phone"
PACKAGE = "com.x"
JPEG = b"\xff\xd8\xff\xe0 a picture"


def node(*children, package=PACKAGE, bounds="[0,0][100,200]", **attributes):
    attributes = {"class": "android.view.View", "package": package, "bounds": bounds} | attributes
    text = " ".join(f'{name.replace("_", "-")}="{value}"' for name, value in attributes.items())
    return f"<node {text}>{''.join(children)}</node>"


def dump(*windows, rotation=0):
    declaration = "<?xml version='1.0' encoding='UTF-8' standalone='yes' ?>\r\n"
    return f'{declaration}<hierarchy rotation="{rotation}">{"".join(windows)}</hierarchy>'


class FakeProcess:
    """The runtime in one process of the app."""

    def __init__(self, pid, activity=None, build="build"):
        self.pid, self.activity, self.build = pid, activity, build
        self.hits = []
        self.frozen = False
        self.stream = None

    async def serve(self, stream):
        self.stream = stream
        await self.send(type="hello", protocol=1, pid=self.pid, process="", build=self.build)
        async for line in stream:
            if not self.frozen:
                hits, self.hits = self.hits, []
                tag = int(line.split()[1])
                await self.send(
                    type="sync", tag=tag, idle=True, probes=hits, activity=self.activity, fields=[]
                )

    async def send(self, **message):
        await self.stream.send_all(json.dumps(message).encode() + b"\n")


class FakePhone(AdbServer):
    def __init__(self, nursery):
        super().__init__("fake", 0)
        self.nursery = nursery
        self.state = "device"
        self.api_level = 35
        self.settings = {
            "global window_animation_scale": "1.5",
            "secure default_input_method": "com.ime/.Ime",
        }
        self.files = {}
        self.installed = False
        self.system_app = False
        self.locked_settings = False
        self.install_verdict = "Success"
        self.streamed = []
        self.processes = {}
        self.outputs = {}
        """What a command prints, by its first words."""
        self.hangs_on = None
        self.link_breaks_on = None
        self.online_after_reconnect = False
        self.screencap = b""
        self.ui_running = False
        self.ui_start_output = None
        self.ui_dies_on = None
        self.ui_replies = {
            "dumpWindowHierarchy": dump(node(node(clickable="true"))),
            "takeScreenshot": base64.encodebytes(JPEG).decode(),
        }
        self.commands = []
        self.calls = []

    def called(self, method):
        return [params for name, params in self.calls if name == method]

    async def open_stream(self):
        ours, theirs = trio.testing.memory_stream_pair()
        self.nursery.start_soon(self._serve, ours)
        return theirs

    async def _serve(self, stream):
        with suppress(EOFError, trio.BrokenResourceError, trio.ClosedResourceError):
            async with stream:
                if (request := await _read_request(stream)) == "host:devices":
                    await stream.send_all(b"OKAY" + _sized(f"{SERIAL}\t{self.state}\n"))
                elif request == f"host-serial:{SERIAL}:reconnect":
                    self.state = "device" if self.online_after_reconnect else self.state
                    await stream.send_all(b"OKAY" + _sized("reconnecting"))
                elif self.state != "device":
                    await stream.send_all(b"FAIL" + _sized(f"device {self.state}"))
                else:
                    await stream.send_all(b"OKAY")
                    await self._service(stream, *(await _read_request(stream)).split(":", 1))

    async def _service(self, stream, kind, argument):
        process = self.processes.get(argument.removeprefix("atuad."))
        if (kind == "tcp" and not self.ui_running) or (kind == "localabstract" and not process):
            return await stream.send_all(b"FAIL" + _sized("closed"))
        await stream.send_all(b"OKAY")
        if kind == "localabstract":
            return await process.serve(stream)
        handlers = {"shell,v2,raw": self._shell, "exec": self._exec, "sync": self._sync, "tcp": self._http}
        return await handlers[kind](stream, argument)

    async def _shell(self, stream, line):
        self.commands.append(line)
        if self.hangs_on and line.startswith(self.hangs_on):
            await trio.sleep_forever()
        if self.link_breaks_on and line.startswith(self.link_breaks_on):
            self.link_breaks_on = None
            return
        if "app_process" in line and not self.ui_start_output:
            self.ui_running = True
            await trio.sleep_forever()
        output = next((text for start, text in self.outputs.items() if line.startswith(start)), None)
        data = (output or await self._run(shlex.split(line)) or "").encode()
        await stream.send_all(struct.pack("<BI", 1, len(data)) + data + struct.pack("<BIB", 3, 1, 0))

    async def _run(self, words):
        match words:
            case ["getprop"]:
                return f"[ro.build.version.sdk]: [{self.api_level}]\n[sys.boot_completed]: [1]\n"
            case ["service", "list"]:
                return (
                    "Found 3 services:\n0\tactivity: [a.IActivity]\n1\tpackage: []\n2\twindow: [a.IWindow]\n"
                )
            case ["settings", "get", *name]:
                return self.settings.get(" ".join(name), "null") + "\n"
            case ["settings", *_] if self.locked_settings:
                return "java.lang.SecurityException: needs WRITE_SECURE_SETTINGS\n\tat a.B.c(B.java:1)\n"
            case ["settings", "put", *name, value]:
                self.settings[" ".join(name)] = value
            case ["settings", "delete", *name]:
                self.settings.pop(" ".join(name), None)
            case ["cat", path]:
                return self.files.get(path, f"cat: {path}: No such file or directory".encode()).decode()
            case ["rm", "-f", path]:
                del self.files[path]
            case ["rm", "-rf", path]:
                self.files = {
                    name: data for name, data in self.files.items() if not f"{name}/".startswith(f"{path}/")
                }
            case ["sleep", seconds]:
                await trio.sleep(float(seconds))
            case ["pm", "path", _] if self.installed:
                return "package:/data/app/base.apk\n"
            case ["pm", "uninstall", _]:
                self.installed &= self.system_app
                return "Failure [DELETE_FAILED_INTERNAL_ERROR]\n" if self.system_app else "Success\n"
            case ["pm", "clear", _]:
                return "Success\n"
            case ["cmd", "package", "install-create", *flags]:
                if self.api_level < 34 and "--bypass-low-target-sdk-block" in flags:
                    return "java.lang.IllegalArgumentException: Unknown option --bypass-low-target-sdk-block"
                return "Success: created install session [77]\n"
            case ["cmd", "package", "install-commit", "77"]:
                return self.install_verdict + "\n"
            case ["am", "start", *_]:
                self.processes.setdefault(PACKAGE, FakeProcess(100, "com.x.Main"))
                return "Status: ok\nComplete\n"
            case ["am", "force-stop", _]:
                self.processes.clear()
            case [_, "app_process", *_]:
                return self.ui_start_output
        return None

    async def _exec(self, stream, line):
        words = line.split()
        if words[0] == "screencap":
            return await stream.send_all(self.screencap)
        if refusal := self.outputs.get("install-write"):
            return await stream.send_all(refusal.encode())
        self.streamed.append(await receive_exactly(stream, int(words[words.index("-S") + 1])))
        return await stream.send_all(b"Success: streamed\n")

    async def _sync(self, stream, _):
        packets = []
        while (header := struct.unpack("<4sI", await receive_exactly(stream, 8)))[0] != b"DONE":
            assert header[1] <= 65536
            packets.append(await receive_exactly(stream, header[1]))
            if header[0] == b"LIST":
                return await stream.send_all(self._listing(packets[0].decode()))
        self.files[packets[0].decode().rpartition(",")[0]] = b"".join(packets[1:])
        await stream.send_all(b"OKAY\0\0\0\0")
        return await stream.receive_some()

    def _listing(self, folder):
        inside = (
            path[len(folder) + 1 :].partition("/") for path in self.files if path.startswith(f"{folder}/")
        )
        modes = {".": 0o40755, "..": 0o40755} | {
            name: 0o40755 if slash else 0o100644 for name, slash, _ in inside
        }
        entries = (
            struct.pack("<4s4I", b"DENT", mode, 0, 0, len(name)) + name.encode()
            for name, mode in modes.items()
        )
        return b"".join(entries) + b"DONE" + bytes(16)

    async def _http(self, stream, _):
        head, _, body = (await stream.receive_some()).partition(b"\r\n\r\n")
        reply = b"pong"
        if head.startswith(b"POST"):
            call = json.loads(body.decode("ascii"))
            self.calls.append((call["method"], call["params"]))
            if call["method"] == self.ui_dies_on:
                self.ui_running, self.ui_dies_on = False, None
                return
            result = self.ui_replies.get(call["method"], True)
            result = result() if callable(result) else result
            reply = json.dumps(result if isinstance(result, dict) else {"result": result}).encode()
        await stream.send_all(b"HTTP/1.1 200 OK \r\nContent-Length: %d\r\n\r\n%b" % (len(reply), reply))


@asynccontextmanager
async def launched(phone, app):
    async with open_adb_device(phone, SERIAL) as device:
        await device.install(app)
        await device.act(actions.Launch())
        await device.observe()
        phone.calls.clear()
        phone.commands.clear()
        yield device


def _sized(text):
    return b"%04x%b" % (len(text), text.encode())


async def _read_request(stream):
    return (await receive_exactly(stream, int(await receive_exactly(stream, 4), 16))).decode()
