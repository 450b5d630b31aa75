"""The table of sequences."""
