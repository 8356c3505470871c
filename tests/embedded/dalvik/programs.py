"""Writes seeded Java programs that fold all that they compute and catch into one number."""

import random

NUMBERS = ("int", "long", "float", "double", "byte", "short", "char")
WHOLE = ("int", "long")
LITERALS = {
    "int": ("0", "1", "-1", "7", "65536", "1065353216", "Integer.MIN_VALUE"),
    "long": ("0L", "1L", "-3L", "4607182418800017408L", "Long.MIN_VALUE"),
    "float": ("0f", "-0f", "1f", "2.5f", "Float.NaN"),
    "double": ("0d", "-0d", "1d", "1e300", "Double.NaN"),
    "byte": ("(byte) 0", "(byte) -128"),
    "short": ("(short) 0", "(short) -300"),
    "char": ("(char) 0", "(char) 65535"),
}
CLASSES, METHODS = 8, 10

TRACE = """
public class Trace {
    public static volatile int unknown = 3;
    public static long sum;
    public static int call(java.util.function.IntSupplier task) { return task.getAsInt(); }
    public static void add(long value) { sum = sum * 1000003 + value; }
    public static void add(double value) { add(Double.doubleToLongBits(value)); }
    public static void add(Object value) { add(String.valueOf(value).hashCode()); }
}
"""


class Program:
    """One package: a hierarchy for R8 to merge and strip, and methods of random statements that use it."""

    def __init__(self, seed):
        self.random, self.package, self.names = random.Random(seed), f"p{seed}", 0

    def files(self):
        head = f"package {self.package}; import trace.Trace;\n"
        sources = {f"C{n}": self.hierarchy_class(n) for n in range(CLASSES)}
        sources["Shape"] = """public interface Shape<T> { T self(); int size(int n);
            default int twice(int n) { return 2 * size(n); } static int base() { return Trace.unknown; } }"""
        sources["Solid"] = """public interface Solid<T> extends Shape<T> {
            default int twice(int n) { return Shape.super.twice(n) + Shape.base(); } }"""
        makers = "".join(f"case {n}: return new C{n}({'n' if n % 2 else ''});" for n in range(1, CLASSES))
        calls = "".join(
            f"for (int i = -1; i < 4; i++) {self.guarded(f'm{n}(i, i * 1.5f, i * 3L);')}"
            for n in range(METHODS)
        )
        sources["Start"] = f"""public class Start {{
            static C0 make(int n) {{ switch (n & 15) {{ {makers}
                case 9: return null; default: return new C0(); }} }}
            public static long run() {{ Trace.sum = 0; {calls} return Trace.sum; }}
            {"".join(map(self.method, range(METHODS)))} }}"""
        return {f"{self.package}/{name}.java": head + text for name, text in sources.items()}

    def hierarchy_class(self, n):
        pick = self.random.choice
        if n == 0:
            return """public class C0 implements Shape<C0> { protected int weight = Trace.unknown;
                C0() {} C0(int n) { weight = n; } public C0 self() { return this; }
                public int size(int n) { return n + weight; }
                protected synchronized int heavy() { return weight++; } }"""
        members = [
            f"public C{n} self() {{ Trace.add({n}); return this; }}",
            f"public int size(int n) {{ return super.size(n) * {n + 1} + secret(); }}",
            f"protected int heavy() {{ return super.heavy() - {n}; }}",
            f"public int twice(int n) {{ return super.twice(n) ^ {n}; }}",
        ]
        parents = f"extends C{self.random.randrange(n)} {pick(['', 'implements Solid<C0>'])}"
        return f"""public class C{n} {parents} {{
            C{n}() {{ {pick(["", "", "weight += 2;"])} }} C{n}(int n) {{ super(n); }}
            private int secret() {{ return {n}; }}
            {" ".join(self.random.sample(members, self.random.randrange(5)))} }}"""

    def method(self, number):
        values = "".join(f"{kind} {kind}{n} = {self.literal(kind)};" for kind in NUMBERS for n in (1, 2))
        arrays = "".join(
            f"{kind}[] {kind}s = {{{self.literals(kind)}}};"
            f"{kind}[][] {kind}Grid = {{{kind}s, null, new {kind}[3]}};"
            for kind in NUMBERS
        )
        results = "".join(
            f"Trace.add({kind}1); Trace.add(java.util.Arrays.toString({kind}s));" for kind in NUMBERS
        )
        statements = "".join(self.guarded(self.statement(3)) for _ in range(8))
        return f"""static void m{number}(int a, float b, long c) {{ {values} {arrays} C0 shape = make(a);
            Object any = null; int1 = a; float1 = b; long1 = c; {statements} {results} }}\n"""

    def guarded(self, code):
        name = self.name()
        return f"try {{ {code} }} catch (RuntimeException {name}) {{ Trace.add({name}.getClass()); }}\n"

    def name(self):
        self.names += 1
        return f"v{self.names}"

    def literal(self, kind):
        return self.random.choice(LITERALS[kind])

    def literals(self, kind):
        return ", ".join(self.literal(kind) for _ in range(self.random.choice([2, 9])))

    def statement(self, depth):
        pick, kind, name = self.random.choice, self.random.choice(NUMBERS), self.name()

        def block():
            return "{" + "".join(self.statement(depth - 1) for _ in range(self.random.randint(1, 2))) + "}"

        def keys():
            return self.random.sample(pick([range(4), range(-2000, 2000, 500)]), 3)

        simple = [
            lambda: f"{kind}{pick('12')} = {self.value(kind, 3)};",
            lambda: f"{self.element(kind)} = {self.value(kind, pick([0, 2]))};",
            lambda: f"Trace.add({self.value(kind, 3)});",
            lambda: f"shape = make({self.value('int', 1)});",
            lambda: f"any = {pick(['shape', 'null', 'ints', 'floats', 'doubles', 'longs', 'int1'])};",
            lambda: f"if (any instanceof {kind}[]) (({kind}[]) any)[0] = {self.value(kind, 0)};",
            lambda: f"Trace.add(((C{self.random.randrange(CLASSES)}) any).heavy());",
            lambda: f"{{ int {name} = int1; int2 = Trace.call(() -> {name} * 3); }}",
        ]
        nested = [
            lambda: f"if ({self.condition(2)}) {block()} else {block()}",
            lambda: (
                f"for (int {name} = 0; {name} < 3; {name}++) {{ {block()} if ({self.condition(1)}) break; }}"
            ),
            lambda: (
                f"switch ({self.value('int', 1)}) {{"
                + "".join(f"case {key}: {block()} {pick(['break;', ''])}" for key in keys())
                + f"default: {block()} }}"
            ),
            lambda: f'switch ("k" + int1) {{ case "k1": {block()} break; case "k2": {block()} }}',
            lambda: (
                f"try {block()} catch (ArithmeticException | NullPointerException {name}) {block()}"
                f"finally {block()}"
            ),
            lambda: f"synchronized ({pick(['ints', 'shape'])}) {block()}",
        ]
        return pick(simple + nested if depth else simple)() + "\n"

    def element(self, kind):
        array = self.random.choice([f"{kind}s", f"{kind}s", f"{kind}Grid[int2 & 3]"])
        return f"{array}[{self.random.choice(['0', '1', 'int1'])}]"

    def condition(self, depth):
        pick, kind = self.random.choice, self.random.choice(NUMBERS)
        compared = (
            f"{self.value(kind, depth)} {pick(['<', '<=', '==', '!=', '>', '>='])} {self.value(kind, 0)}"
        )
        return pick([compared, compared, "any == null", "any != shape", "shape instanceof Solid"])

    def value(self, kind, depth):
        pick = self.random.choice
        if depth == 0:
            return pick([self.literal(kind), f"{kind}1", f"{kind}2"])

        def part(of=kind):
            return self.value(of, depth - 1)

        operators = ["+", "-", "*", "/", "%", *(["&", "|", "^", "<<", ">>", ">>>"] if kind in WHOLE else [])]
        forms = [
            lambda: f"({part()}) {pick(operators)} ({part()})",
            lambda: f"({part()}) {pick(operators)} ({part()})",
            lambda: f"{pick('-~' if kind in WHOLE else '-')}({part()})",
            lambda: part(pick(NUMBERS)),
            lambda: f"{self.condition(depth - 1)} ? {part()} : {part()}",
            lambda: self.element(kind),
            lambda: pick(
                [
                    "shape.size(int1)",
                    "shape.self().twice(int2)",
                    "((Shape<?>) shape).twice(2)",
                    "shape.heavy()",
                ]
            ),
        ]
        return f"(({kind}) ({pick(forms)()}))"


def write_programs(folder, seeds):
    """`Main.run` returns one number for each seed."""
    results = ' + " " + '.join(f"p{seed}.Start.run()" for seed in seeds)
    files = {
        "Main.java": f'public class Main {{ public static String run() {{ return "" + {results}; }} }}',
        "trace/Trace.java": "package trace;" + TRACE,
    }
    for seed in seeds:
        files |= Program(seed).files()
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
