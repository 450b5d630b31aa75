"""The figure of a tree, drawn on a sheet."""
