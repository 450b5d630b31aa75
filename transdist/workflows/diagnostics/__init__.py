"""Checks of how the transformation distance behaves on one set."""
