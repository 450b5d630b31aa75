"""Maximum likelihood on an alignment: the model, the search for a tree, and branch support."""
