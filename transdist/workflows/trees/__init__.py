"""From a matrix or an alignment to a tree with its support."""
