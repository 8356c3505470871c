"""The code that the analysis reads, and what part each class plays on the screen.

Libraries are not read, only their declarations. Since obfuscation renames them, a library class is
recognised by the framework class at the top of its hierarchy, or by the framework types in its methods.
"""

import re
from collections.abc import Container, Iterable, Iterator
from enum import Enum, auto
from functools import cache

from atuad.analysis.flow import split_blocks
from atuad.analysis.intents import components_by_name
from atuad.apk import Access, App, Class, Kind, Method, MethodRef, class_descriptor

OBJECT = "Ljava/lang/Object;"
STRING = "Ljava/lang/String;"
VIEW = "Landroid/view/View;"
INFLATER = "Landroid/view/LayoutInflater;"
DIALOG = "Landroid/app/Dialog;"

_MAX_GLUE_METHODS = 12
_WITHOUT_CALLBACKS = {OBJECT, "Ljava/io/Serializable;", "Ljava/lang/Cloneable;", "Ljava/lang/Enum;"}
_OF_EVERY_OBJECT = {f"equals({OBJECT})Z", "hashCode()I", f"toString(){STRING}", "finalize()V"}
# Android calls these even where the app does too.
_CALLBACK_NAME = re.compile(
    r"on[A-Z]\w*|run|call|handleMessage|doInBackground|loadInBackground|get(View|Count|Item|ItemId)|\w+TextChanged"
)


class Role(Enum):
    ACTIVITY = auto()
    FRAGMENT = auto()
    DIALOG_FRAGMENT = auto()
    DIALOG = auto()
    """Also a dialog's builder, and a pop-up window."""
    POPUP_MENU = auto()
    VIEW = auto()
    SERVICE = auto()
    RECEIVER = auto()
    OTHER = auto()


FRAGMENTS = (Role.FRAGMENT, Role.DIALOG_FRAGMENT)
DIALOGS = (Role.DIALOG, Role.DIALOG_FRAGMENT)

_FRAMEWORK_ROLES = {
    Role.ACTIVITY: r"(app|preference|accounts)/\w*Activity(Group)?",
    Role.DIALOG_FRAGMENT: r"app/DialogFragment",
    Role.FRAGMENT: r"\w+/\w*Fragment",
    Role.DIALOG: r"app/(\w*Dialog(\$Builder)?|Presentation)|widget/(List)?PopupWindow",
    Role.POPUP_MENU: r"widget/PopupMenu",
    Role.VIEW: r"view/ViewGroup|(view|webkit|opengl|widget|gesture)/\w*View|widget/\w*"
    r"(Layout|Button|Text|[Bb]ar|Box|Spinner|Picker|Switch(er)?|Group|Row|Flipper|Gallery|Host|Chronometer)",
    Role.SERVICE: r"[\w/]+Service",
    Role.RECEIVER: r"[\w/]+Receiver|appwidget/AppWidgetProvider",
}


class Program:
    def __init__(
        self, app: App, own_classes: Iterable[str], readable: Container[Method] | None = None
    ) -> None:
        """`readable` narrows the classes' methods down. The others count as a library's."""
        self._readable = readable
        self.app, self.code = app, app.code
        self.classes = {name: self.code.classes[name] for name in sorted(own_classes)}
        if readable is None:
            self._add_glue()
        self.components = components_by_name(app.manifest)
        self._activities = {activity.descriptor for activity in app.manifest.activities}
        self._called = {
            (declared.owner.descriptor, declared.ref.signature)
            for ref in self._calls_within()
            if (declared := self.code.resolve_method(ref))
        }
        self.role = cache(self._role)
        self.blocks = cache(split_blocks)
        self.virtual_methods = cache(self._virtual_methods)
        self.resolve = cache(self._resolve)
        self.callbacks = cache(self._callbacks)
        self.implementations = cache(self._implementations)

    def methods(self) -> Iterator[Method]:
        return (method for method in self.code.methods(self.classes) if self._reads(method))

    def _reads(self, method: Method) -> bool:
        return method.has_code and (self._readable is None or method in self._readable)

    def named(self, java_name: str) -> str | None:
        """The descriptor of a class that XML or a string names, if it is one of ours."""
        descriptor = class_descriptor(self.app.package + java_name if java_name[:1] == "." else java_name)
        return descriptor if descriptor in self.classes else None

    def is_a(self, descriptor: str, ancestor: str) -> bool:
        return ancestor in self.code.ancestors(descriptor)

    def is_lambda(self, descriptor: str) -> bool:
        return descriptor in self.classes and bool(self.classes[descriptor].access & Access.SYNTHETIC)

    def library_methods(self, descriptor: str) -> Iterator[Method]:
        """What a type declares or inherits in bundled libraries."""
        for ancestor in self.code.ancestors(descriptor):
            if ancestor in self.code.classes and ancestor not in self.classes:
                yield from self.code.classes[ancestor].methods.values()

    def _virtual_methods(self, descriptor: str) -> list[Method]:
        """Our methods that an instance of the class answers with."""
        signatures = dict.fromkeys(
            signature
            for ancestor in self.code.ancestors(descriptor)
            if ancestor in self.classes
            for signature, method in self.classes[ancestor].methods.items()
            if not method.access & (Access.STATIC | Access.PRIVATE | Access.CONSTRUCTOR)
        )
        return [method for signature in signatures if (method := self.resolve(descriptor, signature))]

    def _resolve(self, owner: str, signature: str) -> Method | None:
        """The method that runs, unless it is a library's or the framework's."""
        for ancestor in self.code.ancestors(owner):
            declared = self.code.classes.get(ancestor)
            if declared and (method := declared.methods.get(signature)) and method.has_code:
                return method if ancestor in self.classes and self._reads(method) else None
        return None

    def _implementations(self, descriptor: str) -> tuple[str, ...]:
        """Our classes of this type that can have instances."""
        return tuple(
            name
            for name in (descriptor, *self.code.descendants(descriptor))
            if name in self.classes and not self.classes[name].access & (Access.ABSTRACT | Access.INTERFACE)
        )

    def _callbacks(self, descriptor: str) -> tuple[Method, ...]:
        """The methods of an instance that code outside the app may call.

        The framework's declarations are not in the APK, so an override of one is told by its name, or by
        the fact that the app itself never calls it.
        """
        overridable = {method.ref.signature for method in self.library_methods(descriptor)}
        extends_framework = any(
            ancestor not in self.code.classes and ancestor not in _WITHOUT_CALLBACKS
            for ancestor in self.code.ancestors(descriptor)
        )

        def overrides_framework(method: Method) -> bool:
            if method.ref.signature in _OF_EVERY_OBJECT:
                return True
            if not extends_framework or not method.access & (Access.PUBLIC | Access.PROTECTED):
                return False
            called = any(
                (each, method.ref.signature) in self._called for each in self.code.ancestors(descriptor)
            )
            return not called or bool(_CALLBACK_NAME.fullmatch(method.name))

        return tuple(
            method
            for method in self.virtual_methods(descriptor)
            if method.ref.signature in overridable or overrides_framework(method)
        )

    def _role(self, descriptor: str) -> Role:
        if descriptor in self._activities:
            return Role.ACTIVITY
        top = self.code.superclasses(descriptor)[-1]
        for role, pattern in _FRAMEWORK_ROLES.items():
            if re.fullmatch(f"Landroid/({pattern});", top):
                return role
        inherited = [method.ref for method in self.library_methods(descriptor) if not method.is_static]
        refs = inherited + [method.ref for method in self.virtual_methods(descriptor)] if inherited else []
        # The shapes of `onCreateView` and `onCreateDialog`, from which R8 may drop unused parameters.
        if any(ref.parameters[:1] == (INFLATER,) and ref.returns == VIEW for ref in refs):
            return Role.DIALOG_FRAGMENT if any(ref.returns == DIALOG for ref in refs) else Role.FRAGMENT
        if descriptor.endswith("/PopupMenu;"):
            return Role.POPUP_MENU
        return Role.DIALOG if self._builds_dialogs(descriptor) else Role.OTHER

    def _builds_dialogs(self, descriptor: str) -> bool:
        return any(
            not method.ref.parameters and self.code.superclasses(method.ref.returns)[-1] == DIALOG
            for method in self.library_methods(descriptor)
        )

    def _calls_within(self) -> set[MethodRef]:
        return {
            instruction.method
            for method in self.methods()
            for instruction in method.body.instructions
            if instruction.kind is Kind.INVOKE
            and instruction.method.owner in self.classes
            and instruction.opcode.family != "invoke-super"
        }

    def _add_glue(self) -> None:
        """Adopt the classes where R8 has merged the app's lambdas with a library's."""
        created = {
            instruction.type
            for method in self.methods()
            for instruction in method.body.instructions
            if instruction.kind is Kind.NEW_INSTANCE
        }
        others = (self.code.classes.get(name) for name in sorted(created - self.classes.keys()))
        self.classes |= {each.descriptor: each for each in others if each and self._calls_back(each)}

    def _calls_back(self, candidate: Class) -> bool:
        return len(candidate.methods) <= _MAX_GLUE_METHODS and any(
            (instruction.kind is Kind.INVOKE and instruction.method.owner in self.classes)
            or (instruction.kind is Kind.CHECK_CAST and instruction.type in self.classes)
            for method in candidate.methods.values()
            for instruction in method.decode().instructions
        )
