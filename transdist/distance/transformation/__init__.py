"""The transformation distance: from the script of a pair to a number."""
