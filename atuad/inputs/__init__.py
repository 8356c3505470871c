"""What the engineer knows and the explorer cannot guess: values for forms, intents, and what never to touch.

selection   which widgets and windows a pattern means
forms       which instance fills which fields
bans        marking what is forbidden
intents     the intents to send
secrets     the secret values, and finding them in text
blanking    taking them out of a screen and its screenshot
inputs      all of that for one session
guard       a device that keeps to it

All this lies between the device and the session. So a strategy, the model and the run folder never get to
see a secret, and no strategy can touch what is forbidden.
"""

from atuad.inputs.guard import GuardedDevice
from atuad.inputs.inputs import Inputs

__all__ = ["GuardedDevice", "Inputs"]
