"""Position weight matrices: their p-values, their sites in DNA, and how alike they are.

A matrix's *weights* are log-odds in bits, as an array of [column, base]. A *word* is a DNA string
of the matrix's width, and scores the sum of its weights. Its p-value is the probability that a
random word scores at least as much, if its bases are drawn from the *background*: the frequencies
of A, C, G and T. A *site*, or hit, is a word or a window of a sequence that reaches the threshold.
"""
