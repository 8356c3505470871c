"""The windows and inputs of an app's Compose code.

The runtime, coroutines and flows are summarised and not interpreted: a composable lambda is drawn where it is
written, a coroutine runs where it is launched, and any other function in a composable is a handler.

drafting   the result, as drafts
screens    destinations, dialogs and sheets, with the controls of each
links      what each part draws and runs
flow       which functions, texts and remembered values each call is given
parts      the app's methods and lambdas, whether or not R8 has merged them
"""

from atuad.analysis.compose.drafting import ComposeGraph
from atuad.analysis.compose.parts import Parts

__all__ = ["ComposeGraph", "Parts"]
