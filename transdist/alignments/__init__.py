"""Alignments and how they are scored."""
