package com.example.diary;

public class CsvExporter implements Exporter {
    private final String separator;

    public CsvExporter() {
        this(",");
    }

    public CsvExporter(char separator) {
        this(String.valueOf(separator));
    }

    public CsvExporter(String separator) {
        this.separator = separator;
    }

    @Override
    public String export() {
        return "date" + separator + "entry";
    }
}
