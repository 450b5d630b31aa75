"""From results and a user's choices to the contents of figure files."""
