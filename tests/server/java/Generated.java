package javax.annotation;

/** The one class that the generated client needs, and that the generator's own jar lacks. */
public @interface Generated {
    String value();
    String date();
    String comments();
}
