"""Progressive alignment of many sequences along a guide tree."""
