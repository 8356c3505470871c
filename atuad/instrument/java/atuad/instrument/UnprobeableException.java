package atuad.instrument;

/** Some code must stay as it is. The message gives the user the reason. */
final class UnprobeableException extends RuntimeException {
    private static final long serialVersionUID = 1;

    UnprobeableException(String reason) {
        super(reason);
    }

    /** The reason on one line. dexlib2 meets damaged code with exceptions of any class. */
    static String reasonOf(RuntimeException error) {
        String reason =
                error instanceof UnprobeableException
                        ? error.getMessage()
                        : "it cannot be rewritten: " + error;
        return reason.lines().findFirst().orElse("").replace('\t', ' ');
    }
}
