"""Building blocks that several views use."""
