"""Distances under substitution models, from alignments."""
