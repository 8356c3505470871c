"""Apps whose threads and animations never come to rest, and one that is careless with files."""


def rounds_in_ten_seconds(phone):
    phone.call("Restless.rounds")
    phone.after("sleep 10")
    return int(phone.call("Restless.rounds")[0])


def test_request_that_is_retried_without_pause_fails_five_times_a_virtual_second(phone):
    phone.call("Restless.retry")
    assert 45 <= rounds_in_ten_seconds(phone) <= 55


def test_thread_that_polls_each_millisecond_is_woken_about_once_a_frame(phone):
    phone.call("Restless.poll")
    assert 600 < rounds_in_ten_seconds(phone) < 1000


def test_app_with_an_endless_loop_still_takes_input_and_runs_its_jobs(phone):
    phone.call("Restless.spin")
    assert phone.call("Jobs.schedule") + phone.after("sleep 61") == ["2", "job 1"]


def test_animation_reaches_its_end_in_fewer_frames(phone):
    values = phone.call("Restless.animate")
    assert values[-1] == "100" and 8 < len(values) < 16


def test_damaged_store_of_translated_classes_is_done_without(phone):
    phone.call("Restless.damageStore")
    phone.restart()
    assert phone.call("Natives.counter") == ["1"]
