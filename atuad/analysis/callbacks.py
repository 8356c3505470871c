"""When Android calls the app: the tables of listeners, lifecycle callbacks and hops."""

import re
from typing import NamedTuple

from atuad.analysis.program import FRAGMENTS, INFLATER, OBJECT, VIEW, Program, Role
from atuad.apk import Method
from atuad.model.window_graph import InputKind

MENU_ITEM_TYPE = "Landroid/view/MenuItem;"
MENU_TYPE, CONTEXT_MENU_TYPE = "Landroid/view/Menu;", "Landroid/view/ContextMenu;"
DIALOG_INTERFACE = "Landroid/content/DialogInterface;"


class Listener(NamedTuple):
    kind: InputKind
    methods: str
    """A pattern for their signatures."""


LISTENERS = {
    "View$OnClickListener": Listener(InputKind.CLICK, r"onClick\(Landroid/view/View;"),
    "OnLongClickListener": Listener(InputKind.LONG_CLICK, r"onLongClick\("),
    "OnTouchListener": Listener(InputKind.CLICK, r"onTouch\("),
    "OnFocusChangeListener": Listener(InputKind.CLICK, r"onFocusChange\("),
    "OnKeyListener": Listener(InputKind.EDITOR_ACTION, r"onKey\(Landroid/view/View;"),
    "OnCheckedChangeListener": Listener(InputKind.CLICK, r"onCheckedChanged\("),
    "OnItemClickListener": Listener(InputKind.ITEM_CLICK, r"onItemClick\("),
    "OnChildClickListener": Listener(InputKind.ITEM_CLICK, r"onChildClick\("),
    "OnGroupClickListener": Listener(InputKind.ITEM_CLICK, r"onGroupClick\("),
    "OnItemLongClickListener": Listener(InputKind.ITEM_LONG_CLICK, r"onItemLongClick\("),
    "MultiChoiceModeListener": Listener(
        InputKind.ITEM_LONG_CLICK, r"onItemCheckedStateChanged\(|on(Create|Prepare)ActionMode\("
    ),
    "AdapterView$OnItemSelectedListener": Listener(InputKind.ITEM_SELECT, r"onItemSelected\("),
    "OnTabSelectedListener": Listener(InputKind.ITEM_CLICK, r"onTab\w+\("),
    "OnTabChangeListener": Listener(InputKind.ITEM_CLICK, r"onTabChanged\("),
    "TextWatcher": Listener(InputKind.TEXT, r"\w+TextChanged\("),
    "OnQueryTextListener": Listener(InputKind.TEXT, r"onQueryText\w+\("),
    "OnEditorActionListener": Listener(InputKind.EDITOR_ACTION, r"onEditorAction\("),
    "OnSeekBarChangeListener": Listener(InputKind.SWIPE, r"onProgressChanged\(|on\w+TrackingTouch\("),
    "OnRatingBarChangeListener": Listener(InputKind.CLICK, r"onRatingChanged\("),
    "OnValueChangeListener": Listener(InputKind.SWIPE, r"onValueChange\("),
    "OnScrollListener": Listener(InputKind.SWIPE, r"onScroll\w*\("),
    "OnScrollChangeListener": Listener(InputKind.SWIPE, r"onScrollChange\("),
    "OnPageChangeListener": Listener(InputKind.SWIPE, r"onPage\w+\("),
    "OnPageChangeCallback": Listener(InputKind.SWIPE, r"onPage\w+\("),
    "OnRefreshListener": Listener(InputKind.SWIPE, r"onRefresh\("),
    "OnPreferenceClickListener": Listener(InputKind.CLICK, r"onPreferenceClick\("),
    "OnPreferenceChangeListener": Listener(InputKind.CLICK, r"onPreferenceChange\("),
    "OnSharedPreferenceChangeListener": Listener(InputKind.CLICK, r"onSharedPreferenceChanged\("),
    "DialogInterface$OnClickListener": Listener(InputKind.CLICK, rf"onClick\({DIALOG_INTERFACE}I\)"),
    "OnMultiChoiceClickListener": Listener(InputKind.ITEM_CLICK, rf"onClick\({DIALOG_INTERFACE}IZ\)"),
    "DialogInterface$OnCancelListener": Listener(InputKind.BACK, r"onCancel\("),
    "DialogInterface$OnDismissListener": Listener(InputKind.BACK, r"onDismiss\("),
    "OnDateSetListener": Listener(InputKind.CLICK, r"onDateSet\("),
    "OnTimeSetListener": Listener(InputKind.CLICK, r"onTimeSet\("),
    "OnBackPressedCallback": Listener(InputKind.BACK, r"handleOnBackPressed\("),
}
"""By the interface's simple name, with its outer class where that is needed to tell two apart."""

_CREATED = (
    "attachBaseContext onAttach onInflate onCreate onCreateView onViewCreated onActivityCreated "
    "onCreateDialog onCreatePreferences onViewStateRestored onPostCreate onContentChanged "
    "onAttachedToWindow onBuildHeaders onAttachFragment isValidFragment"
)
_SHOWN = "onStart onResume onPostResume onWindowFocusChanged"
_HIDDEN = "onPause onStop"
_DESTROYED = "onDestroyView onDestroy onDetach onDetachedFromWindow"
_LIFECYCLE = {
    InputKind.OPEN: f"{_CREATED} {_SHOWN}",
    InputKind.BACK: f"onBackPressed onKeyDown onKeyUp dispatchKeyEvent onCancel onDismiss "
    f"{_HIDDEN} {_DESTROYED}",
    InputKind.MENU: "onKeyDown onKeyUp dispatchKeyEvent onMenuOpened",
    InputKind.HOME: f"onUserLeaveHint onSaveInstanceState onRestart {_HIDDEN} {_SHOWN}",
    InputKind.ROTATE: "onSaveInstanceState onRetainNonConfigurationInstance onRestoreInstanceState "
    f"onRetainCustomNonConfigurationInstance {_HIDDEN} {_DESTROYED} {_CREATED} {_SHOWN}",
}
LEAVING = frozenset(_HIDDEN.split())
DYING = LEAVING | frozenset(_DESTROYED.split())
"""What runs when an input starts another activity, and when it finishes this one."""
LIFECYCLE = {kind: frozenset(names.split()) for kind, names in _LIFECYCLE.items()}

_DRAWN = re.compile(
    r"on(Draw|Measure|Layout|SizeChanged|FinishInflate|AttachedToWindow)"
    r"|dispatchDraw|draw|surface(Created|Changed)"
)
_HOPS = re.compile(
    r"run|call|handleMessage|doInBackground|on(Pre|Post)Execute|onProgressUpdate|onTick|onFinish|doWork"
    r"|onCreateLoader|onLoadFinished|loadInBackground|onStartLoading|deliverResult|on(Query|Insert)Complete"
    r"|onChanged?|onResponse|onFailure|onNext|onSuccess|onComplete|onServiceConnected|onShow"
    r"|accept|apply|test|get|compare|filter|performFiltering|publishResults|onAnimation\w+|onGlobalLayout"
    r"|onPreDraw|get(View|Count|Item\w*|ViewTypeCount|DropDownView|Group\w*|Child\w*|PageTitle)|isEnabled"
    r"|(new|bind)\w*View|setViewValue|instantiateItem|isViewFromObject|createFragment|create(TabContent)?"
    r"|on(Create|Bind)ViewHolder|are(Items|Contents)TheSame|makeView|onSurface\w+|onDrawFrame|onMapReady"
    r"|onApplyWindowInsets|surface(Created|Changed)"
)
_DATABASE_HELPER = "Landroid/database/sqlite/SQLiteOpenHelper;"


def find_listener(program: Program, type_: str) -> Listener | None:
    """The entry for a parameter's type. R8 may have narrowed that to the one class that implements it."""
    for ancestor in program.code.ancestors(type_):
        name = ancestor[:-1].rpartition("/")[2]
        if ancestor not in program.classes and (
            listener := LISTENERS.get(name) or LISTENERS.get(name.rpartition("$")[2])
        ):
            return listener
    return None


def listener_methods(program: Program, listener: Listener, class_: str) -> tuple[Method, ...]:
    methods = program.virtual_methods(class_)
    if named := tuple(method for method in methods if re.match(listener.methods, method.ref.signature)):
        return named
    # A library class takes the event and passes it on, as ButterKnife's debouncing listener does.
    return program.callbacks(class_) if program.role(class_) is Role.OTHER else ()


def overrides(program: Program, class_: str, library_type: str) -> tuple[Method, ...]:
    """The class's callbacks that this type of a bundled library declares."""
    declared = {method.ref.signature for method in program.library_methods(library_type)}
    return tuple(method for method in program.callbacks(class_) if method.ref.signature in declared)


def hops(program: Program, class_: str, *, functions: bool) -> tuple[Method, ...]:
    """The callbacks that follow from handing an object to the framework, with no further input.

    With `functions`, that includes the generic ones of libraries: observers, coroutines, Kotlin's lambdas.
    """
    callbacks = program.callbacks(class_)
    if program.is_a(class_, _DATABASE_HELPER):
        return tuple(method for method in callbacks if method.name in ("onCreate", "onOpen", "onConfigure"))
    library = {method.ref.signature for method in program.library_methods(class_)}
    if program.role(class_) is Role.OTHER and any(_fills_a_list(program, each) for each in callbacks):
        return tuple(
            each for each in callbacks if each.ref.signature in library or _HOPS.fullmatch(each.name)
        )

    def is_generic(method: Method) -> bool:
        types = {*method.ref.parameters, method.ref.returns} - {"V"}
        return types == {OBJECT} and method.ref.signature in library and method.name != "onActivityResult"

    return tuple(each for each in callbacks if _HOPS.fullmatch(each.name) or (functions and is_generic(each)))


def lifecycle(program: Program, class_: str, kind: InputKind) -> list[Method]:
    """The callbacks of an activity, a fragment, a dialog or a view that this input causes."""
    if program.role(class_) is Role.VIEW:
        return [each for each in program.callbacks(class_) if kind is InputKind.OPEN and is_drawing(each)]
    return [
        method
        for method in program.callbacks(class_)
        if (method.name in LIFECYCLE[kind] and not _is_about_others(program, class_, method))
        or (kind in (InputKind.OPEN, InputKind.ROTATE) and _is_renamed_lifecycle(program, class_, method))
    ]


def starts_unseen(program: Program, class_: str) -> bool:
    """A loader is handed over by being returned, and a database helper is often kept out of our sight."""
    return program.is_a(class_, _DATABASE_HELPER) or any(
        each.name == "loadInBackground" for each in program.virtual_methods(class_)
    )


def is_drawing(method: Method) -> bool:
    return bool(_DRAWN.fullmatch(method.name))


def _is_about_others(program: Program, class_: str, method: Method) -> bool:
    """An activity has methods with a fragment's names, for the dialogs and views that it shows."""
    borrowed = ("onCreateDialog", "onCreateView", "onCancel", "onDismiss")
    return program.role(class_) is Role.ACTIVITY and method.name in borrowed


def _is_renamed_lifecycle(program: Program, class_: str, method: Method) -> bool:
    """An obfuscated fragment's lifecycle shows in its parameters, though not which step is which."""
    if program.role(class_) not in FRAGMENTS or method.name.startswith("on"):
        return False
    base = next(name for name in program.code.superclasses(class_) if name not in program.classes)
    parameters = method.ref.parameters
    return method in overrides(program, class_, base) and (
        parameters in ((), ("Landroid/content/Context;",), ("Landroid/app/Activity;",), (VIEW,))
        or "Landroid/os/Bundle;" in parameters
        or INFLATER in parameters
    )


def _fills_a_list(program: Program, method: Method) -> bool:
    """Whether it has the shape of an adapter's method that makes a row or a page."""
    ref = method.ref
    return ref.parameters[:1] == ("Landroid/view/ViewGroup;",) or program.role(ref.returns) in FRAGMENTS
