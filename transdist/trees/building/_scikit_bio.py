"""BME and UPGMA, from scikit-bio. It takes seconds to import, so only they load this module."""

from typing import Literal

import numpy as np
from skbio import DistanceMatrix
from skbio.tree import bme, upgma

from ..._core.arrays import Floats, Int64s


def library_tree(distances: Floats, method: Literal["bme", "upgma"]) -> tuple[Int64s, Floats]:
    """Return the parent and the length of each node. The first nodes are the rows, in order."""
    matrix = DistanceMatrix(distances, [str(row) for row in range(len(distances))], validate=False)
    # Left to itself, BME would start threads beyond those that were asked for.
    tree = upgma(matrix) if method == "upgma" else bme(matrix, parallel=False)
    nodes = sorted(tree.tips(), key=lambda leaf: int(leaf.name))
    nodes += tree.non_tips(include_self=True)
    number_of = {id(node): number for number, node in enumerate(nodes)}
    parents = [-1 if node is tree else number_of[id(node.parent)] for node in nodes]
    return np.array(parents), np.array([node.length or 0.0 for node in nodes])
