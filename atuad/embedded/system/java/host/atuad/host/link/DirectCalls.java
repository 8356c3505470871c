package atuad.host.link;

import atuad.host.boot.ShadowFactory;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import org.objectweb.asm.Handle;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.robolectric.annotation.Filter;

/** Rewrites one of Robolectric's trampolines, so that it calls what it would have been bound to. */
final class DirectCalls extends MethodVisitor {
    static final String REAL_METHOD_PREFIX = "$$robo$$";

    private static final String FACTORY = Type.getInternalName(ShadowFactory.class);
    private static final String STATIC_INITIALIZER = "__staticInitializer__";
    /** Above the locals of any trampoline, which has only its parameters. */
    private final int firstFreeLocal;

    private final Bindings bindings;
    private final Owner owner;

    /** {@code shadow} is the class's own or its nearest ancestor's, or null. */
    record Owner(String name, boolean isInterface, String shadow) {}

    private int addedLocals;

    DirectCalls(MethodVisitor next, Bindings bindings, Owner owner, String descriptor) {
        super(Opcodes.ASM9, next);
        this.bindings = bindings;
        this.owner = owner;
        firstFreeLocal = Type.getArgumentsAndReturnSizes(descriptor) >> 2;
    }

    @Override
    public void visitMethodInsn(int opcode, String type, String name, String descriptor, boolean isInterface) {
        if (!name.equals("classInitializing")) {
            super.visitMethodInsn(opcode, type, name, descriptor, isInterface);
            return;
        }
        super.visitInsn(Opcodes.POP);
        Method shadow = bindings.shadowMethod(owner.name, STATIC_INITIALIZER, "()V", false);
        if (shadow == null) {
            super.visitMethodInsn(Opcodes.INVOKESTATIC, owner.name, STATIC_INITIALIZER, "()V", owner.isInterface);
        } else {
            call(shadow, Type.VOID_TYPE);
        }
    }

    @Override
    public void visitInvokeDynamicInsn(String name, String descriptor, Handle bootstrap, Object... arguments) {
        boolean linked = bootstrap.getOwner().endsWith("/InvokeDynamicSupport")
                && switch (bootstrap.getName()) {
                    case "bootstrapInit" -> createShadow();
                    case "bootstrap", "bootstrapStatic" -> link(
                            name, descriptor, (Handle) arguments[0], arguments[1].equals(1));
                    default -> false;
                };
        if (!linked) {
            super.visitInvokeDynamicInsn(name, descriptor, bootstrap, arguments);
        }
    }

    @Override
    public void visitMaxs(int stack, int locals) {
        super.visitMaxs(stack + 1, Math.max(locals, firstFreeLocal + addedLocals));
    }

    private boolean createShadow() {
        if (owner.shadow == null) {
            super.visitInsn(Opcodes.POP);
            super.visitFieldInsn(Opcodes.GETSTATIC, FACTORY, "NONE", "Ljava/lang/Object;");
        } else {
            super.visitLdcInsn(Type.getObjectType(owner.shadow.replace('.', '/')));
            String descriptor = "(Ljava/lang/Object;Ljava/lang/Class;)Ljava/lang/Object;";
            super.visitMethodInsn(Opcodes.INVOKESTATIC, FACTORY, "create", descriptor, false);
        }
        return true;
    }

    /** False for the few kinds of shadow method that only Robolectric can call. */
    private boolean link(String name, String descriptor, Handle real, boolean isNative) {
        boolean isStatic = real.getTag() == Opcodes.H_INVOKESTATIC;
        Type result = Type.getReturnType(descriptor);
        Method patch = bindings.patch(owner.name, name, descriptor);
        if (patch != null) {
            call(patch, result);
            return true;
        }
        Method shadow = bindings.shadowMethod(owner.name, name, real.getDesc(), isNative);
        if (shadow == null) {
            boolean inLibrary = isNative && bindings.hasNativeCode(owner.name);
            String target = inLibrary ? REAL_METHOD_PREFIX + name + "$nativeBinding" : real.getName();
            int opcode = isStatic ? Opcodes.INVOKESTATIC : Opcodes.INVOKESPECIAL;
            super.visitMethodInsn(opcode, owner.name, target, real.getDesc(), real.isInterface());
            return true;
        }
        if (shadow.isAnnotationPresent(Filter.class)
                || name.equals("__constructor__") // must not be a virtual call
                || isStatic && !Modifier.isStatic(shadow.getModifiers())
                || !converts(Type.getReturnType(shadow), result)) {
            return false;
        }
        if (!isStatic) {
            replaceReceiver(Type.getArgumentTypes(real.getDesc()), shadow);
        }
        call(shadow, result);
        return true;
    }

    /** Puts the object's shadow beneath the arguments, or nothing for a static shadow method. */
    private void replaceReceiver(Type[] arguments, Method shadow) {
        for (int i = arguments.length - 1; i >= 0; i--) {
            super.visitVarInsn(arguments[i].getOpcode(Opcodes.ISTORE), firstFreeLocal + addedLocals);
            addedLocals += arguments[i].getSize();
        }
        if (Modifier.isStatic(shadow.getModifiers())) {
            super.visitInsn(Opcodes.POP);
        } else {
            String shadowed = "org/robolectric/internal/bytecode/ShadowedObject";
            super.visitMethodInsn(Opcodes.INVOKEINTERFACE, shadowed, "$$robo$getData", "()Ljava/lang/Object;", true);
            super.visitTypeInsn(Opcodes.CHECKCAST, Type.getInternalName(shadow.getDeclaringClass()));
        }
        int local = firstFreeLocal + addedLocals;
        for (Type argument : arguments) {
            local -= argument.getSize();
            super.visitVarInsn(argument.getOpcode(Opcodes.ILOAD), local);
        }
    }

    private void call(Method method, Type result) {
        int opcode = Modifier.isStatic(method.getModifiers()) ? Opcodes.INVOKESTATIC : Opcodes.INVOKEVIRTUAL;
        String type = Type.getInternalName(method.getDeclaringClass());
        super.visitMethodInsn(opcode, type, method.getName(), Type.getMethodDescriptor(method), false);
        if (!Type.getReturnType(method).equals(result)) {
            super.visitTypeInsn(Opcodes.CHECKCAST, result.getInternalName());
        }
    }

    private static boolean converts(Type given, Type wanted) {
        return given.equals(wanted) || given.getSort() >= Type.ARRAY && wanted.getSort() >= Type.ARRAY;
    }
}
