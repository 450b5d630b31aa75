"""The Distances tab."""
