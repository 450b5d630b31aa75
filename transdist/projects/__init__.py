"""A piece of work as one value, with its edits and its file."""
