"""The debug information that the Kotlin and Compose compilers pass to their runtimes as arguments.

It holds names and offsets in the source file, so an edit would otherwise change every function below it.
"""

from atuad.apk import MethodRef

_NULL_CHECKS = frozenset(
    {
        "checkParameterIsNotNull",
        "checkNotNullParameter",
        "checkExpressionValueIsNotNull",
        "checkNotNullExpressionValue",
    }
)
_TRACING = ("sourceInformation", "traceEvent")
_TAKE_A_POSITION = {
    "Landroidx/compose/runtime/Composer;": ("startReplace", "startRestartGroup"),
    "Landroidx/compose/runtime/ComposerImpl;": ("startReplace", "startRestartGroup"),
    "Landroidx/compose/runtime/internal/ComposableLambdaKt;": (
        "composableLambda",
        "rememberComposableLambda",
    ),
}


def is_null_check(ref: MethodRef) -> bool:
    """Its second argument is only the text of the expression that is checked."""
    return ref.owner == "Lkotlin/jvm/internal/Intrinsics;" and ref.name in _NULL_CHECKS


def is_tracing(ref: MethodRef) -> bool:
    return (
        ref.owner == "Landroidx/compose/runtime/ComposerKt;"
        and ref.name.startswith(_TRACING)
        and ref.returns == "V"
    )


def position_parameter(ref: MethodRef) -> int | None:
    """Which parameter is the key that Compose derives from a place in the source, counted from the end."""
    if ref.name.startswith(_TAKE_A_POSITION.get(ref.owner, ())) and "I" in ref.parameters:
        return ref.parameters.index("I") - len(ref.parameters)
    return None
