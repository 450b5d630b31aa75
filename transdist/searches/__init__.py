"""Searches of many sequences: for shared stretches, and for primers."""
