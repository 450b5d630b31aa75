"""The Alignment view of the Compare tab."""
