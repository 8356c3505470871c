package atuad.host.web;

import atuad.host.service.EmptyService;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.HashMap;
import java.util.Map;

/** Implements large interfaces by the few public methods of an object that matter. The others do nothing. */
final class Answering {
    private Answering() {}

    static Object with(Object answers, Class<?>... interfaces) {
        Map<String, Method> own = new HashMap<>();
        for (Method method : answers.getClass().getMethods()) {
            method.trySetAccessible();
            own.put(method.getName() + method.getParameterCount(), method);
        }
        return Proxy.newProxyInstance(ClassLoader.getSystemClassLoader(), interfaces, (self, method, arguments) -> {
            Method answer = own.get(method.getName() + method.getParameterCount());
            try {
                return answer == null ? EmptyService.answer(method) : answer.invoke(answers, arguments);
            } catch (InvocationTargetException e) {
                throw e.getCause();
            }
        });
    }
}
