"""The optimal alignment of two sequences, and its significance."""
