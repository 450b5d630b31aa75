"""From Sanger reads to merged sequences, and from those to their closest references."""
