"""From scripts to a matrix: presets, all pairs in tiles, matrix files."""
