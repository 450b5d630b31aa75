"""Maximal factors: the segments that two sequences share."""
