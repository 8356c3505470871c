package org.robolectric.internal.bytecode;

/**
 * Stands in for Robolectric's interface while code is compiled. Each class of the framework jar
 * implements the real one with a synthetic method that ECJ cannot see, so ECJ would demand that
 * method of every subclass of an abstract class such as SQLiteOpenHelper.
 */
public interface ShadowedObject {}
