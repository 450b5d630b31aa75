"""How factors are stored: `factors[row, field, source]`, the sources side by side.

Each source has its own column of factors against one target. A column is ordered by start in
the target, then by the base before the factor in the source, then by start in the source. Both
finders keep this order, so they lead to the same script even where several weigh the same.
"""

from typing import Any

from numpy.typing import NDArray

Integers = NDArray[Any]  # of 16 or 32 bits

# The fields of a factor.
START = 0  # in the target
END = 1  # in the target, past the last base
DIAGONAL = 2  # the position in the source minus that in the target
FIELDS = 3

# A solver's copies have one more: the row of the factor, or the run, in which each starts.
RUN = 3
COPY_FIELDS = 4

# What a finder returns when the table has too few rows.
TABLE_FULL = -1
