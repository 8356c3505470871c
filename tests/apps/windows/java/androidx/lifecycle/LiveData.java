package androidx.lifecycle;

public class LiveData<T> {
    public T value;

    public void observe(Observer<T> observer) {
        observer.onChanged(value);
    }
}
