"""From records to their distance matrix."""
