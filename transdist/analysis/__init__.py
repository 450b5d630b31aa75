"""One run from sequences to a tree, and the public functions that start it."""
