package org.robolectric.internal.bytecode;

/** Stands in for Robolectric's interface, which each interface of the framework jar extends. */
public interface InstrumentedInterface {}
