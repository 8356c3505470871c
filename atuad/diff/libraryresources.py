"""Tells the resources that libraries bring from the app's, by the prefixes that libraries use."""

import re

_LIBRARY_NAME = re.compile(
    r"\w+/(\$|abc_|mtrl_|m3c?_|material_|design_|avd_|btn_(checkbox|radio)_|common_google_|common_full_|googleg_"
    r"|exo_|fcm_|mr_|cast_|lb_|nav_default_|leak_canary_|com_facebook_|androidx_|browser_actions_|ic_(m3|mtrl)_"
    r"|notification_(action|bg|icon|media|oversize|template|tile)|notify_panel_|call_notification_"
    r"|select_dialog_|support_simple_|tooltip_frame_|status_bar_notification_info_|custom_dialog$|ime_\w+_activity$"
    r"|(Base[._])?(V\d+[._])?[\w.]*(AppCompat|MaterialComponents|Material3|Widget.Design|Compat.Notification))"
)


def is_library_resource(name: str) -> bool:
    return _LIBRARY_NAME.match(name) is not None
