"""`python -m transdist` opens the window."""

from importlib import import_module

if __name__ == "__main__":
    # By name, because in a clone the window's package lies outside this one.
    import_module("transdist.gui._main").main()
