"""Built-in data sets. Each is written in the same general format that users supply."""
