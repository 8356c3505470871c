import numpy as np

from atuad.device import Bounds, Widget
from atuad.explore.text import TextSource

NUMBER, DATE = 0x1002, 0x14


def test_numeric_fields_get_only_what_their_keyboard_can_type():
    source = TextSource(np.random.default_rng(1), ["word", "1/2/2020", "42"])

    def typed_into(input_type):
        field = Widget(class_name="android.widget.EditText", bounds=Bounds(0, 0, 9, 9), input_type=input_type)
        return {source.text_for(input_type, field) for _ in range(200)}

    assert "1/2/2020" in typed_into(DATE)
    numbers = typed_into(NUMBER)
    assert "42" in numbers and set("".join(numbers)) <= set("0123456789.-")
