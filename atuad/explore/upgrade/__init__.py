"""Upgrade testing: make data with the base, and look at that data again once the new version is over it.

routes      the base's navigation graph, and the screens in it that show data
maker       uses the base as a user would: adds, saves, changes preferences
revisit     shows the screens with that data again

Nothing here judges. A loss shows when the oracle replays the episode with the base in both places.
"""

from atuad.explore.upgrade.maker import BASE_PHASE, DataMaker
from atuad.explore.upgrade.revisit import UPGRADE_PHASE, revisit

__all__ = ["BASE_PHASE", "UPGRADE_PHASE", "DataMaker", "revisit"]
