package atuad.host.link;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks a static method that runs in place of the framework method with the same name and parameters.
 * For an instance method, the receiver comes first. Unlike a Robolectric shadow, it replaces one method
 * and leaves the rest of the class's shadow as it is.
 */
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.METHOD)
public @interface Replaces {
    Class<?> value();
}
