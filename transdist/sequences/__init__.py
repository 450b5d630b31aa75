"""Records: reading, checking, encoding and strands."""
