"""`python -m transdist.cli` is the command line, for when `transdist-cli` is not on the PATH."""

from ._main import main

if __name__ == "__main__":
    main("python -m transdist.cli")
