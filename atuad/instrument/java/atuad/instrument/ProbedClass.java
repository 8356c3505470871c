package atuad.instrument;

import com.android.tools.smali.dexlib2.iface.ClassDef;
import com.android.tools.smali.dexlib2.iface.Method;
import com.android.tools.smali.dexlib2.iface.MethodImplementation;
import com.android.tools.smali.dexlib2.rewriter.DexRewriter;
import com.android.tools.smali.dexlib2.rewriter.MethodRewriter;
import com.android.tools.smali.dexlib2.rewriter.Rewriter;
import com.android.tools.smali.dexlib2.rewriter.RewriterModule;
import com.android.tools.smali.dexlib2.rewriter.Rewriters;
import java.util.Map;

/** A view of a class in which some methods have other code. */
final class ProbedClass {
    static ClassDef of(ClassDef original, Map<Method, MethodImplementation> bodies) {
        var module =
                new RewriterModule() {
                    @Override
                    public Rewriter<Method> getMethodRewriter(Rewriters rewriters) {
                        return new BodyReplacer(rewriters, bodies);
                    }
                };
        return new DexRewriter(module).getClassDefRewriter().rewrite(original);
    }

    private static final class BodyReplacer extends MethodRewriter {
        private final Map<Method, MethodImplementation> bodies;

        BodyReplacer(Rewriters rewriters, Map<Method, MethodImplementation> bodies) {
            super(rewriters);
            this.bodies = bodies;
        }

        @Override
        public Method rewrite(Method original) {
            MethodImplementation body = bodies.get(original);
            if (body == null) {
                return original;
            }
            return new RewrittenMethod(original) {
                @Override
                public MethodImplementation getImplementation() {
                    return body;
                }
            };
        }
    }
}
