import pytest

from atuad.model.window_graph import Widget

BUTTON = "android.widget.Button"


def node(resource_id="", class_name="android.widget.TextView", text="", description=""):
    return {"resource_id": resource_id, "class_name": class_name, "text": text, "description": description}


@pytest.mark.parametrize(
    ("widget", "shown", "matches"),
    [
        (Widget("w", BUTTON, "x:id/save", "Save"), node("x:id/save", text="Saving"), True),
        (Widget("w", BUTTON, "x:id/save", "Save"), node("x:id/other", text="Save"), False),
        (Widget("w", BUTTON, text="Save"), node(text="SAVE"), True),
        (
            Widget("w", "item", "x:id/find", "Find", labelled=True),
            node("android:id/title", text="Find"),
            True,
        ),
        (Widget("w", "item", text="Find", labelled=True), node(description="Find"), True),
        (Widget("w", "item", labelled=True), node(), False),
        (Widget("w", BUTTON), node(class_name=BUTTON), True),
        (Widget("w", BUTTON), node("x:id/save", BUTTON), False),
        (Widget("w", BUTTON), node(), False),
        (Widget("w", "com.x.RoundButton"), node(class_name=BUTTON), True),
    ],
)
def test_widget_matches_a_node_of_a_dump(widget, shown, matches):
    assert widget.matches(**shown) is matches
