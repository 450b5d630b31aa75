"""Whole runs from records to a result, shared by the command line, Python and the window."""
