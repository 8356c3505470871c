"""Short names for the parts of the fixture app."""

PACKAGE = "com.example.windows"


def effect(name):
    return f"Lcom/example/windows/Effect;->{name}()Z"


def short(name):
    return name.replace(f"{PACKAGE}.", "")


def place(graph, window_id):
    """A pop-up's id holds the name of its class, which R8 changes; its kind and its owner stay."""
    if window_id is None:
        return None
    window = graph.window(window_id)
    return short(f"{window.kind} of {' '.join(window.owners)}" if window.owners else window.id)


def described(graph, input_):
    widget = input_.widget.rpartition("/")[2] if input_.widget else None
    return (str(input_.kind), place(graph, input_.window), widget)
