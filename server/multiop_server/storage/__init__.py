"""What a station keeps: its folder, entry, keys and journal, and the log that is read from it."""
