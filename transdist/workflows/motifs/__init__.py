"""Scans with weight matrices, and comparisons of the matrices."""
