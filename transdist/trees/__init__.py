"""From a matrix to a tree: building, rooting and Newick."""
