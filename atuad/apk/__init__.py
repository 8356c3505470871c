"""An APK or a split set as one immutable `App`.

    app = load_app(path)
    app.manifest.activities[0].filters
    app.resources.xml("layout/main")[0].walk()
    app.code.classes["Lcom/x/Main;"].methods["onCreate(Landroid/os/Bundle;)V"].body.instructions

Only the manifest is read up front. Resources, a class's members and a method's instructions are
decoded when first asked for, so any of them may raise `InputError` for a damaged file.
"""

from atuad.apk.app import App, load_app, require_same_package
from atuad.apk.bytecode import ArrayData, Body, Handler, Instruction, TryRange
from atuad.apk.classes import Access, Class, Field, Method
from atuad.apk.code import Code
from atuad.apk.constants import Annotation, CallSite, MethodHandle
from atuad.apk.manifest import Component, IntentFilter, Manifest
from atuad.apk.names import FieldRef, MethodRef, class_descriptor, java_name, package_of
from atuad.apk.opcodes import Kind, Opcode
from atuad.apk.resources import Resource, Resources
from atuad.apk.values import Bag, Quantity, Reference, Value
from atuad.apk.xml import Element

__all__ = [
    "Access", "Annotation", "App", "ArrayData", "Bag", "Body", "CallSite", "Class", "Code", "Component",
    "Element", "Field", "FieldRef", "Handler", "Instruction", "IntentFilter", "Kind", "Manifest", "Method",
    "MethodHandle", "MethodRef", "Opcode", "Quantity", "Reference", "Resource", "Resources", "TryRange",
    "Value", "class_descriptor", "java_name", "load_app", "package_of", "require_same_package",
]  # fmt: skip
