package atuad.host.library;

import java.util.Map;
import java.util.Set;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/** Rewrites a method's uses of Java's clocks, chance, native code and newer rules to the classes in this package. */
public final class LibraryCalls extends MethodVisitor {
    private static final String LIBRARY = Type.getInternalName(JavaLibrary.class);
    private static final String TIME = Type.getInternalName(JavaTime.class);
    private static final Set<String> LIBRARY_METHODS = Set.of(
            "java/lang/Math.random",
            "java/lang/System.exit",
            "java/lang/System.load",
            "java/lang/System.loadLibrary",
            "java/util/UUID.randomUUID");
    private static final Set<String> TIME_METHODS = Set.of(
            "java/lang/System.currentTimeMillis",
            "java/lang/System.nanoTime",
            "java/lang/Thread.sleep",
            "java/time/Clock.system",
            "java/time/Clock.systemDefaultZone",
            "java/time/Clock.systemUTC",
            "java/util/concurrent/Executors.newScheduledThreadPool",
            "java/util/concurrent/Executors.newSingleThreadScheduledExecutor",
            "java/util/concurrent/locks/LockSupport.parkNanos");
    private static final String INTERNALS = Type.getInternalName(ArtInternals.class);
    private static final Set<String> UNSAFE_METHODS = Set.of(
            "sun/misc/Unsafe.getInt",
            "sun/misc/Unsafe.getLong",
            "sun/misc/Unsafe.getObject",
            "sun/misc/Unsafe.putInt",
            "sun/misc/Unsafe.putLong",
            "sun/misc/Unsafe.putObject");
    private static final Set<String> OLDER_METHODS = Set.of("java/lang/String.format", "java/util/Arrays.asList");
    private static final Set<String> CALENDARS = Set.of("java/util/Calendar", "java/util/GregorianCalendar");
    private static final Map<String, String> SUBCLASSES = Map.of(
            "java/util/Timer", Type.getInternalName(VirtualTimer.class),
            "java/util/concurrent/ScheduledThreadPoolExecutor", Type.getInternalName(VirtualScheduler.class));

    public LibraryCalls(MethodVisitor next) {
        super(Opcodes.ASM9, next);
    }

    /** The class to make, or to extend, in the place of this one. */
    public static String substitute(String type) {
        return SUBCLASSES.getOrDefault(type, type);
    }

    @Override
    public void visitTypeInsn(int opcode, String type) {
        super.visitTypeInsn(opcode, opcode == Opcodes.NEW ? substitute(type) : type);
    }

    @Override
    public void visitMethodInsn(int opcode, String owner, String name, String descriptor, boolean onInterface) {
        if (!owner.startsWith("java/") && !owner.startsWith("sun/") && !name.equals("wait")) {
            super.visitMethodInsn(opcode, owner, name, descriptor, onInterface);
            return;
        }
        String method = owner + "." + name;
        if (name.equals("wait") && descriptor.equals("(J)V") && opcode != Opcodes.INVOKESTATIC) {
            call(TIME, name, "(Ljava/lang/Object;J)V");
        } else if (method.equals("java/util/concurrent/TimeUnit.sleep")) {
            call(TIME, name, "(L" + owner + ";J)V");
        } else if (LIBRARY_METHODS.contains(method) || TIME_METHODS.contains(method)) {
            call(TIME_METHODS.contains(method) ? TIME : LIBRARY, name, descriptor);
        } else if (UNSAFE_METHODS.contains(method) && (descriptor.startsWith("(L") || descriptor.equals("(J)I"))) {
            call(INTERNALS, name, "(L" + owner + ";" + descriptor.substring(1));
        } else if (owner.equals("java/lang/Class") && (name.equals("getMethod") || name.equals("getDeclaredMethod"))) {
            call(INTERNALS, name, "(L" + owner + ";" + descriptor.substring(1));
        } else if (OLDER_METHODS.contains(method)) {
            call(Type.getInternalName(OlderLibrary.class), name, descriptor);
        } else if (name.equals("now") && owner.startsWith("java/time/") && !descriptor.contains("/Clock;")) {
            boolean zoned = descriptor.startsWith("(L");
            String clock = zoned ? "(Ljava/time/ZoneId;)Ljava/time/Clock;" : "()Ljava/time/Clock;";
            call(TIME, zoned ? "system" : "systemDefaultZone", clock);
            call(owner, name, "(Ljava/time/Clock;)L" + owner + ";");
        } else if (descriptor.equals("()V") && method.equals("java/util/Date.<init>")) {
            constructFrom(TIME, "currentTimeMillis", owner);
        } else if (descriptor.equals("()V") && method.equals("java/util/Random.<init>")) {
            constructFrom(LIBRARY, "nextSeed", owner);
        } else if (CALENDARS.contains(owner) && name.equals("getInstance")) {
            call(owner, name, descriptor);
            super.visitInsn(Opcodes.DUP);
            call(TIME, "setToNow", "(Ljava/util/Calendar;)V");
        } else if (method.equals("java/util/GregorianCalendar.<init>") && Type.getArgumentCount(descriptor) <= 1) {
            constructCalendar(owner, descriptor);
        } else {
            String type = opcode == Opcodes.INVOKESPECIAL ? substitute(owner) : owner;
            super.visitMethodInsn(opcode, type, name, descriptor, onInterface);
        }
    }

    @Override
    public void visitMaxs(int stack, int locals) {
        super.visitMaxs(stack + 2, locals); // room for what the rewritten calls push
    }

    private void constructCalendar(String type, String descriptor) {
        boolean hasArgument = !descriptor.equals("()V");
        super.visitInsn(hasArgument ? Opcodes.DUP2 : Opcodes.DUP);
        super.visitMethodInsn(Opcodes.INVOKESPECIAL, type, "<init>", descriptor, false);
        if (hasArgument) {
            super.visitInsn(Opcodes.POP);
        }
        call(TIME, "setToNow", "(Ljava/util/Calendar;)V");
    }

    private void constructFrom(String owner, String source, String type) {
        call(owner, source, "()J");
        super.visitMethodInsn(Opcodes.INVOKESPECIAL, type, "<init>", "(J)V", false);
    }

    private void call(String owner, String name, String descriptor) {
        super.visitMethodInsn(Opcodes.INVOKESTATIC, owner, name, descriptor, false);
    }
}
