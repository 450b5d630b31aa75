"""A piece of work as one value: its edits, the steps that compute on it, and its file."""
