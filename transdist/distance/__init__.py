"""The distance matrix of a set of sequences, and its bootstrap replicates.

`Pairs` stands for all the pairs of a set's distinct sequences, and has a subclass for each kind of
distance. In a pair, the sequence of the matrix's row is the *source* and that of its column the
*target*. The matrix is measured in rectangles called *tiles*, each of which is one task. Beside
each distance is a byte of *flags*, whose bits mark it as saturated, estimated and so on.
"""
