"""What Android's SDK publishes about its API, turned into tables once and kept in the cache."""
