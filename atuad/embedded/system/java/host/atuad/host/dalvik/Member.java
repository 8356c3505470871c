package atuad.host.dalvik;

/**
 * A field or method as an instruction names it. {@code parameters} and {@code result} are {@link Kinds}; a field
 * has only a result.
 */
record Member(String owner, String name, String descriptor, int[] parameters, int result, boolean onInterface) {
    Member in(String type, boolean isInterface) {
        return new Member(type, name, descriptor, parameters, result, isInterface);
    }

    boolean isField() {
        return descriptor.charAt(0) != '(';
    }
}
