"""The `.transdist` file, whose format docs/methods/formats.md describes."""
