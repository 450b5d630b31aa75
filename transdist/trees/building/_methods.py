"""The methods that build a tree from distances. Free of numpy, so that settings can name them."""

from typing import Literal

TreeMethod = Literal["nj", "nj-nni", "bme", "upgma"]
