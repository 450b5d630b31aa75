"""The methods that build a tree from distances. Free of numpy, so that settings can name them."""

from typing import Literal

# Neighbor-Joining; the same, improved by nearest-neighbour interchanges; balanced minimum
# evolution; and UPGMA.
TreeMethod = Literal["nj", "nj-nni", "bme", "upgma"]
