"""What today's libraries expect of a phone."""

import re
from collections import defaultdict

import pytest
import uiautomator2

from atuad.checks.sdk.levels import api_levels
from atuad.embedded.system.properties import API_LEVEL

PRIMITIVES = {"I": "int", "J": "long", "Z": "boolean"}
GETTER = re.compile(r"((?:get|is|has|can|are|query|resolve|check)[A-Z]\w*)\((.*)\)")
REFUSAL = re.compile(r" [\w.$]*(Security|IllegalArgument|NameNotFound)Exception")
"""What a phone says to made-up arguments, and to an app that has no permission."""
NULL_WHEN_EMPTY = {
    "getPackagesForUid",
    "queryContentProviders",
    "getProcessesInErrorState",
    "getSubscriptionIds",
    "getAccessoryList",
}


def sdk_questions():
    """The SDK's names of services, and its getters as CLASS.NAME,TYPE,TYPE."""
    levels = api_levels()
    yield from (
        name for name, level in levels.members_of("Landroid/content/Context;").items() if level <= API_LEVEL
    )
    for owner in levels:
        for member, level in levels.members_of(owner).items() if owner.startswith("Landroid/") else ():
            if level <= API_LEVEL and (getter := GETTER.match(member)) and not member.startswith("getClass"):
                types = re.findall(r"L[^;]*?(\w+);|(.)", getter[2])
                names = [name or PRIMITIVES.get(letter, letter) for name, letter in types]
                yield ",".join([f"{owner[1:-1].replace('/', '.')}.{getter[1]}", *names])


def test_every_manager_exists_and_each_getter_answers_or_is_a_named_limit(phone):
    phone.device.client.sync.push("\n".join(sdk_questions()).encode(), "/sdcard/sdk.txt")
    outcomes = defaultdict(list)
    for kind, _, text in (line.partition(" ") for line in phone.call("Getters.walk")):
        outcomes[kind].append(text)
    assert len(outcomes["present"]) > 90 and len(outcomes["answered"]) > 600
    assert outcomes["missing"] == ["PERFORMANCE_HINT_SERVICE"]  # as on a phone whose processor takes no hints
    assert [each for each in outcomes["threw"] if not REFUSAL.search(each)] == []
    assert {each.rpartition(".")[2].partition(",")[0] for each in outcomes["null"]} <= NULL_WHEN_EMPTY


def test_key_outlives_the_process_but_not_the_apps_data(phone):
    phone.call("Secrets.encrypt")
    phone.restart()
    assert phone.call("Secrets.decrypt") + phone.call("Secrets.aliases") == ["my PIN", "[master]"]
    phone.reset()
    assert phone.call("Secrets.aliases") == ["[]"]


@pytest.mark.parametrize(
    ("method", "answers"),
    [
        ("Secrets.androidsPadding", ["padded"]),
        ("Secrets.sign", ["true 256"]),
        ("Secrets.keyThatNeedsALockScreen", ["InvalidAlgorithmParameterException"]),
        ("Secrets.unlock", ["11", "11"]),  # none enrolled, from the manager and from the prompt
        ("Registering.copyAndPaste", ["copied"]),
        ("Registering.installedApps", ["true"]),
        ("Registering.widgets", ["0"]),
        ("Registering.mediaVersion", ["1"]),
        ("Registering.restrictions", ["0"]),
        ("Registering.ownPackage", ["1 true true"]),
        ("Natives.counter", ["1"]),
        ("Natives.conic", ["true 100.0"]),
        ("Natives.sqlite", ["false", "true", "true", "title tea", "4.5"]),
        ("Natives.loadOnly", ["loaded"]),
        ("Natives.loadOrDoWithout", ["did without"]),
        ("Natives.peek", ["0"]),
    ],
)
def test_library_gets_what_it_expects(phone, method, answers):
    assert phone.call(method) == answers


def test_job_runs_when_due_and_again_after_its_back_off_and_one_that_needs_a_network_waits(phone):
    assert phone.call("Jobs.schedule") == ["2"]
    assert [phone.after(f"sleep {seconds}") for seconds in (58, 3, 27, 4)] == [[], ["job 1"], [], ["job 1"]]
    assert phone.call("Jobs.pending") == ["1"]


def test_channels_accounts_and_shortcuts_outlive_the_process_but_not_the_apps_data(phone):
    phone.call("Registering.register")
    phone.restart()
    assert phone.call("Registering.list") == ["News", "ada free", "New note"]
    phone.reset()
    assert phone.call("Registering.list") == []


def test_web_view_takes_every_call_and_is_an_empty_node_on_the_screen(phone):
    assert phone.call("Web.show") == ["true", "file:///android_asset/index.html false 0", "finished"]
    client = uiautomator2.connect(phone.device.client)
    dump = client.dump_hierarchy()
    client.stop_uiautomator()
    assert re.search(
        r'class="android.webkit.WebView"[^>]*bounds="\[0,\d+\]\[720,1280\]"[^>]*(/>|>\s*</node>)', dump
    )


def pick(phone, method):
    assert phone.call(f"Picking.{method}") == []
    return phone.after("input tap 360 345")


@pytest.mark.parametrize(
    ("method", "answer"),
    [
        ("read", 'sample.json {"name": "Sample"}'),
        ("photo", "image/jpeg 640 640 640"),
        ("contact", "Sample Contact +1 202-555-0100"),
    ],
)
def test_picker_returns_a_sample_or_cancels(phone, method, answer):
    assert pick(phone, method) == [answer]
    phone.call(f"Picking.{method}")
    assert phone.after("input keyevent BACK") == ["cancelled"]


def test_import_gets_what_the_app_exported(phone):
    assert pick(phone, "write") + pick(phone, "read") == ["6", "backup.json [1, 2]"]


def test_picked_folder_takes_new_files_and_its_grant_lasts(phone):
    assert pick(phone, "folder") == ["log.txt"]
    phone.restart()
    assert phone.call("Picking.kept") == ["1"]
