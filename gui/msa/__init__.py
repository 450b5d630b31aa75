"""The Alignment tab: the multiple alignment behind the refined tree."""
