"""The blocks that an edition is composed of. Each is a table of a contest file, with its rule."""
