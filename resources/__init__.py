"""Data files that install with the package."""
