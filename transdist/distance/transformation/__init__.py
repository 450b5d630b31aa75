"""The transformation distance: from the script of a pair to a number.

A script writes the target by copying stretches of the source and inserting the other bases; see the
package `scripts`. `_tiles.py` finds the scripts, `_measures.py` reduces each to four numbers, and
`_formula.py` makes a distance of those. By default it is

    -ln(bits saved / (2 * overlap)) + 3 * transversions / overlap

A copy's *diagonal* is its position in the source minus that in the target. An *anchor* is a copy
that is too long to be there by chance. A *block* is a stretch that the bootstrap draws as one.
"""
