package atuad.host.dalvik;

/** One Dalvik instruction, as registers that are read, something that is done, and a register that is written. */
final class Op {
    enum Form {
        NOTHING,
        MOVE,
        NUMBER,
        /** A string, class, method type or method handle. */
        CONSTANT,
        /** One JVM instruction. */
        PLAIN,
        /** One JVM instruction whose second operand is a literal. */
        WITH_LITERAL,
        FROM_LITERAL,
        /** A 32-bit or 64-bit element, whose type only the array knows. */
        GET_NUMBER,
        PUT_NUMBER,
        /** A JVM instruction that names a class. */
        TYPED,
        NEW_ARRAY,
        FILLED_ARRAY,
        FILL,
        FIELD,
        CALL,
        DYNAMIC_CALL,
        MONITOR,
        GOTO,
        IF,
        SWITCH,
        RETURN
    }

    /** A null type catches everything. */
    record Handler(String type, int target) {}

    static final int[] NONE = {};

    final Form form;
    int jvmOpcode;
    int[] sources = NONE;
    /** The kinds that each source may have. */
    int[] accepts = NONE;

    int destination = -1;
    /** The kinds of the result, whether or not a register takes it. */
    int gives;

    long literal;
    Object operand;
    int[] targets = NONE;
    /** Null unless it can throw and lies in a try block. */
    Handler[] handlers;

    boolean continues = true;
    boolean canThrow;
    boolean isTarget;
    int address = Integer.MAX_VALUE;
    int line = -1;

    /** The one kind that each source is read as. This and the next two are {@link Typing}'s answers. */
    int[] reads;
    /** The kinds in which the result is used later. */
    int wanted;

    boolean reached;

    Op(Form form) {
        this.form = form;
    }

    Op jvm(int opcode) {
        jvmOpcode = opcode;
        return this;
    }

    Op from(int[] registers, int... kinds) {
        sources = registers;
        accepts = kinds;
        reads = kinds;
        return this;
    }

    Op from(int register, int kinds) {
        return from(new int[] {register}, kinds);
    }

    Op from(int first, int firstKinds, int second, int secondKinds) {
        return from(new int[] {first, second}, firstKinds, secondKinds);
    }

    Op to(int register, int kinds) {
        destination = register;
        gives = kinds;
        return this;
    }

    Op literal(long value) {
        literal = value;
        return this;
    }

    Op operand(Object value) {
        operand = value;
        return this;
    }

    Op jumps(int... addresses) {
        targets = addresses;
        return this;
    }
}
