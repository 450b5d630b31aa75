"""Pairwise alignment, its significance, and searches for sequences and primers."""
