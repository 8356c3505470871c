package com.example.diary;

public interface Exporter {
    String export();
}
