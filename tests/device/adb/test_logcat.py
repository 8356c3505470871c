from atuad.device.adb.logcat import parse_crashes


def log(pid, level_and_tag, *lines, time="10-11 12:13:14.150"):
    return "".join(f"{time} {pid:5} {pid:5} {level_and_tag:10}: {line}\n" for line in lines)


def java(pid, message="boom", frame="com.x.Main.save(Main.java:7)", process="com.x"):
    return log(
        pid,
        "E AndroidRuntime",
        "FATAL EXCEPTION: main",
        f"Process: {process}, PID: {pid}",
        "java.lang.RuntimeException: Unable to start activity",
        "\tat android.app.ActivityThread.main(ActivityThread.java:1)",
        f"Caused by: java.lang.NumberFormatException: {message}",
        "\tat java.lang.Integer.parseInt(Integer.java:2)",
        f"\tat {frame}",
        "\t... 9 more",
    )


def crashes(text, pids=None):
    return list(parse_crashes(text, pids or {}).values())


def test_a_java_crash_is_named_by_its_root_cause():
    (crash,) = crashes("--------- beginning of crash\n" + java(42, process="com.x:sub").replace("\n", "\r\n"))
    assert (crash.kind, crash.process, crash.device_limit) == ("crash", "com.x:sub", None)
    assert crash.title == "java.lang.NumberFormatException: boom"
    assert crash.log.endswith("(Main.java:7)\n\t... 9 more")


def test_repeats_share_a_signature_and_other_callers_do_not():
    first, repeat, other = crashes(
        java(1, "a") + java(2, "b") + java(3, "a", frame="com.x.Edit.load(Edit.java:9)")
    )
    assert first.signature == repeat.signature != other.signature


def test_interleaved_crashes_are_kept_apart():
    pairs = zip(java(1, "one").splitlines(True), java(2, "two").splitlines(True), strict=True)
    assert [crash.title[-3:] for crash in crashes("".join(a + b for a, b in pairs))] == ["one", "two"]


def test_a_device_limit_marks_only_the_crash_of_its_own_process():
    found = crashes(log(7, "E DeviceLimit", "native library") + java(8) + java(7))
    assert [crash.device_limit for crash in found] == [None, "native library"]


def test_a_native_crash_is_one_crash_described_by_its_tombstone():
    signal = log(
        42, "F libc", "Fatal signal 6 (SIGABRT), code -1 (SI_QUEUE) in tid 42 (com.x), pid 42 (com.x)"
    )
    tombstone = log(
        900,
        "F DEBUG",
        "*** *** *** *** *** *** *** *** *** *** *** *** *** *** *** ***",
        "pid: 42, tid: 42, name: com.x  >>> com.x <<<",
        "signal 6 (SIGABRT), code -1 (SI_QUEUE), fault addr --------",
        "Abort message: 'out of range'",
        "backtrace:",
        "      #00 pc 0004e40c  /apex/lib64/libc.so (abort+164) (BuildId: 12ab)",
        "      #01 pc 00000f10  /data/app/~~Zq==/lib/arm64/libx.so (BuildId: 34cd)",
    )
    (crash,) = crashes(signal + tombstone)
    assert (crash.process, crash.title) == ("com.x", "native crash: SIGABRT: out of range")
    assert crash.signature == "SIGABRT libc.so (abort libx.so"


def test_an_old_level_s_signal_line_is_traced_by_pid():
    line = log(42, "F libc", "Fatal signal 11 (SIGSEGV), code 1, fault addr 0x0 in tid 50 (Thread-2)")
    (crash,) = crashes(line, {42: "com.x"})
    assert (crash.process, crash.title) == ("com.x", "native crash: SIGSEGV")


def test_an_anr_is_seen_in_its_early_event_and_counted_once():
    event = log(500, "I am_anr", "[0,42,com.x,952745542,Input dispatching timed out (a, b)]")
    report = log(
        500,
        "E ActivityManager",
        "ANR in com.x (com.x/.Main)",
        "PID: 42",
        "Reason: Input dispatching timed out (a, b)",
    )
    later = log(500, "I ActivityManager", "Start proc 77", time="10-11 12:13:20.000")
    (early,), (full,) = crashes(event), crashes(event + report + later)
    assert (early.kind, early.process, early.title) == (
        "anr",
        "com.x",
        "not responding: Input dispatching timed out (a, b)",
    )
    assert (full.title, full.signature) == (early.title, early.signature)
    assert full.log.startswith("ANR in")
    assert "Start proc" not in full.log


def test_a_crash_whose_start_has_left_the_log_is_ignored():
    assert crashes("".join(java(1).splitlines(True)[2:])) == []
