"""The distance matrix of a set of sequences, and its bootstrap replicates."""
