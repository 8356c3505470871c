import re

import numpy as np
import pytest

from atuad.explore.forms import values
from tests.explore.fake_device import button, screen


@pytest.mark.parametrize(
    ("caption", "attributes", "pattern"),
    [
        ("", {"input_type": 0x21}, r"\w+@example\.\w+"),
        ("", {"resource_id": "com.x:id/etPhoneNumber"}, r"\d{10}"),
        ("Year of birth", {}, r"\d{4}"),
        ("", {"hint": "Price", "input_type": 2}, r"\d+"),
        ("", {"max_length": 3}, r"[A-Za-z]{3}"),
        ("Server port", {}, r"\d+"),
        ("Email", {"input_type": 2}, r"\d+"),
    ],
)
def test_a_sensible_value_fits_its_field(caption, attributes, pattern):
    field, random = button("", 1, editable=True, **attributes), np.random.default_rng(1)
    shown = screen(button(caption, clickable=False), field)
    assert all(re.fullmatch(pattern, values.sensible(shown, (1,), field, random)) for _ in range(20))


@pytest.mark.parametrize(("input_type", "signs"), [(2, ""), (0x1002, "-"), (0x2002, ".")])
def test_an_unusual_number_has_only_keys_that_the_keyboard_has(input_type, signs):
    field, random = button("", editable=True, input_type=input_type), np.random.default_rng(1)
    typed = "".join(values.unusual(field, random) for _ in range(100))
    assert {each for each in typed if not each.isdigit()} == set(signs)
