"""The main window, with its toolbar, tabs and status bar."""
