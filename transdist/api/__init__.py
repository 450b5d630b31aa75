"""The public functions, and their conversions to and from scikit-bio's types."""
