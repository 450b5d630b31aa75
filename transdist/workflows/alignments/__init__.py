"""Pairwise alignments, searches and multiple alignments."""
