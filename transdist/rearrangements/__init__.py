"""Gene orders: their distances, the inversions between them, and the clusters that they share.

A genome is an array `genes` of gene numbers, negative on the reverse strand, and an array `ends`
that says after each gene whether its chromosome goes on, or ends as a linear or a circular one. All
copies of a gene, in all genomes, have one number: that of its gene *family*. A *place* is an index
into a genome's genes. See `_genomes.py`, and docs/methods/rearrangements.md for the methods.
"""
