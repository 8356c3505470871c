"""Sends recorded steps to any version of an app. The oracle, the suite and `atuad replay` all use this.

script      commands to replay, and what came of them
elements    a screen without its layouts
alignment   pairs the elements of two screens
aiming      finds a command's widget again
scrolling   looks for a widget that is out of view
routes      short routes through the app, from the navigation graph of a trace
replayer    sends commands, and finds its way back when the app goes elsewhere
"""

from atuad.replay.replayer import Replayer
from atuad.replay.routes import RecordedRoutes
from atuad.replay.script import Command, Outcome, Playback, Sent, episodes, recorded

__all__ = ["Command", "Outcome", "Playback", "RecordedRoutes", "Replayer", "Sent", "episodes", "recorded"]
