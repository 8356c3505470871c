"""The Dalvik instruction set: each opcode's encoding, and what it does with its registers."""

from dataclasses import dataclass
from enum import Enum, auto


class Kind(Enum):
    """What an instruction does. The comment names the typed operand of `Instruction` that it has."""

    NOP = auto()
    MOVE = auto()
    MOVE_RESULT = auto()
    MOVE_EXCEPTION = auto()
    RETURN = auto()
    CONST = auto()  # literal
    CONST_STRING = auto()  # string
    CONST_CLASS = auto()  # type
    CONST_OTHER = auto()  # a method handle or method type, in `operand`
    MONITOR = auto()
    CHECK_CAST = auto()  # type
    INSTANCE_OF = auto()  # type
    ARRAY_LENGTH = auto()
    NEW_INSTANCE = auto()  # type
    NEW_ARRAY = auto()  # type
    FILLED_NEW_ARRAY = auto()  # type
    FILL_ARRAY_DATA = auto()  # array_data
    THROW = auto()
    GOTO = auto()  # targets
    SWITCH = auto()  # cases, targets
    IF = auto()  # targets
    ARRAY_GET = auto()
    ARRAY_PUT = auto()
    INSTANCE_GET = auto()  # field
    INSTANCE_PUT = auto()  # field
    STATIC_GET = auto()  # field
    STATIC_PUT = auto()  # field
    INVOKE = auto()  # method
    INVOKE_DYNAMIC = auto()  # a `CallSite`, or a polymorphic method with its prototype, in `operand`
    UNARY = auto()
    BINARY = auto()  # also the cmp instructions
    BINARY_LITERAL = auto()  # literal

    __hash__ = object.__hash__  # Enum hashes its name in Python, which shows in loops over instructions


@dataclass(frozen=True, slots=True, eq=False)
class Opcode:
    value: int
    name: str
    """The exact mnemonic: `invoke-static/range`."""
    family: str
    """The mnemonic without its encoding: `invoke-static`."""
    kind: Kind
    format: str
    roles: str
    """A letter for each register: `w` is written, `r` read, `x` both. A capital stands for a pair."""


def _define() -> dict[int, Opcode]:
    table: dict[int, Opcode] = {}

    def add(first: int, kind: Kind, formats: str, roles: str, names: str) -> None:
        """Consecutive opcodes. `formats` and `roles` have one word for all of them, or one for each."""
        all_formats, all_roles = formats.split(), roles.split() or [""]
        for index, name in enumerate(names.split()):
            format_, role = all_formats[index % len(all_formats)], all_roles[index % len(all_roles)]
            table[first + index] = Opcode(first + index, name, name.partition("/")[0], kind, format_, role)

    def typed(stem: str) -> str:
        return " ".join(
            stem + end for end in ("", "-wide", "-object", "-boolean", "-byte", "-char", "-short")
        )

    def accessing(value: str, others: str) -> str:
        return " ".join((value.upper() if index == 1 else value) + others for index in range(7))

    add(0x00, Kind.NOP, "10x", "", "nop")
    for first, name, roles in ((0x01, "move", "wr"), (0x04, "move-wide", "WR"), (0x07, "move-object", "wr")):
        add(first, Kind.MOVE, "12x 22x 32x", roles, f"{name} {name}/from16 {name}/16")
    add(0x0A, Kind.MOVE_RESULT, "11x", "w W w", "move-result move-result-wide move-result-object")
    add(0x0D, Kind.MOVE_EXCEPTION, "11x", "w", "move-exception")
    add(0x0E, Kind.RETURN, "10x", "", "return-void")
    add(0x0F, Kind.RETURN, "11x", "r R r", "return return-wide return-object")
    add(0x12, Kind.CONST, "11n 21s 31i 21h", "w", "const/4 const/16 const const/high16")
    add(0x16, Kind.CONST, "21s 31i 51l 21H", "W", "const-wide/16 const-wide/32 const-wide const-wide/high16")
    add(0x1A, Kind.CONST_STRING, "21c 31c", "w", "const-string const-string/jumbo")
    add(0x1C, Kind.CONST_CLASS, "21c", "w", "const-class")
    add(0x1D, Kind.MONITOR, "11x", "r", "monitor-enter monitor-exit")
    add(0x1F, Kind.CHECK_CAST, "21c", "r", "check-cast")
    add(0x20, Kind.INSTANCE_OF, "22c", "wr", "instance-of")
    add(0x21, Kind.ARRAY_LENGTH, "12x", "wr", "array-length")
    add(0x22, Kind.NEW_INSTANCE, "21c", "w", "new-instance")
    add(0x23, Kind.NEW_ARRAY, "22c", "wr", "new-array")
    add(0x24, Kind.FILLED_NEW_ARRAY, "35c 3rc", "", "filled-new-array filled-new-array/range")
    add(0x26, Kind.FILL_ARRAY_DATA, "31t", "r", "fill-array-data")
    add(0x27, Kind.THROW, "11x", "r", "throw")
    add(0x28, Kind.GOTO, "10t 20t 30t", "", "goto goto/16 goto/32")
    add(0x2B, Kind.SWITCH, "31t", "r", "packed-switch sparse-switch")
    add(0x2D, Kind.BINARY, "23x", "wrr", "cmpl-float cmpg-float")
    add(0x2F, Kind.BINARY, "23x", "wRR", "cmpl-double cmpg-double cmp-long")
    add(0x32, Kind.IF, "22t", "rr", "if-eq if-ne if-lt if-ge if-gt if-le")
    add(0x38, Kind.IF, "21t", "r", "if-eqz if-nez if-ltz if-gez if-gtz if-lez")
    add(0x44, Kind.ARRAY_GET, "23x", accessing("w", "rr"), typed("aget"))
    add(0x4B, Kind.ARRAY_PUT, "23x", accessing("r", "rr"), typed("aput"))
    add(0x52, Kind.INSTANCE_GET, "22c", accessing("w", "r"), typed("iget"))
    add(0x59, Kind.INSTANCE_PUT, "22c", accessing("r", "r"), typed("iput"))
    add(0x60, Kind.STATIC_GET, "21c", accessing("w", ""), typed("sget"))
    add(0x67, Kind.STATIC_PUT, "21c", accessing("r", ""), typed("sput"))
    for index, how in enumerate(("virtual", "super", "direct", "static", "interface")):
        add(0x6E + index, Kind.INVOKE, "35c", "", f"invoke-{how}")
        add(0x74 + index, Kind.INVOKE, "3rc", "", f"invoke-{how}/range")
    add(
        0x7B, Kind.UNARY, "12x", "wr wr WR WR wr WR", "neg-int not-int neg-long not-long neg-float neg-double"
    )
    numbers = {"int": "r", "long": "R", "float": "r", "double": "R"}
    conversions = [(source, result) for source in numbers for result in numbers if source != result]
    for index, (source, result) in enumerate(conversions):
        roles = ("W" if numbers[result] == "R" else "w") + numbers[source]
        add(0x81 + index, Kind.UNARY, "12x", roles, f"{source}-to-{result}")
    add(0x8D, Kind.UNARY, "12x", "wr", "int-to-byte int-to-char int-to-short")
    arithmetic, bitwise, shifts = (
        ("add", "sub", "mul", "div", "rem"),
        ("and", "or", "xor"),
        ("shl", "shr", "ushr"),
    )
    binary = [(each, number) for number in ("int", "long") for each in arithmetic + bitwise + shifts]
    binary += [(each, number) for number in ("float", "double") for each in arithmetic]
    for index, (operation, number) in enumerate(binary):
        wide = numbers[number] == "R"
        second = "r" if operation in shifts else numbers[number]
        add(0x90 + index, Kind.BINARY, "23x", ("WR" if wide else "wr") + second, f"{operation}-{number}")
        add(0xB0 + index, Kind.BINARY, "12x", ("X" if wide else "x") + second, f"{operation}-{number}/2addr")
    with_literal = ("add", "rsub", *arithmetic[2:], *bitwise)
    add(0xD0, Kind.BINARY_LITERAL, "22s", "wr", " ".join(f"{each}-int/lit16" for each in with_literal))
    add(
        0xD8, Kind.BINARY_LITERAL, "22b", "wr", " ".join(f"{each}-int/lit8" for each in with_literal + shifts)
    )
    add(0xFA, Kind.INVOKE_DYNAMIC, "45cc 4rcc", "", "invoke-polymorphic invoke-polymorphic/range")
    add(0xFC, Kind.INVOKE_DYNAMIC, "35c 3rc", "", "invoke-custom invoke-custom/range")
    add(0xFE, Kind.CONST_OTHER, "21c", "w", "const-method-handle const-method-type")
    return table


OPCODES = _define()
