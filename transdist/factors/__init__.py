"""Factors: the segments that a source and a target share, and that a script may copy.

A factor is given by its start and end in the target, and by its diagonal, which is its position in
the source minus that in the target. It is maximal if it cannot be extended at either end: a maximal
exact match. docs/methods/factors.md defines the exact, inverted, mutated and supplied ones.

A factor with mutations is a short gapped alignment. Its indels cut it into ungapped *pieces*, and
its substitutions cut those into identical *runs*.
"""
