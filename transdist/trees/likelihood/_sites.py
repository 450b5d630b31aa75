"""How the search lays the columns of an alignment out in the lanes of its vectors."""

from typing import NamedTuple

import numpy as np

from ..._core.arrays import Float32s, Floats, Int64s
from ..._core.float_lanes import WIDTH
from ._gamma import category_rates
from ._model import CATEGORIES, SubstitutionModel
from ._spectrum import spectrum_of

# The columns are ranked by rate and cut here. Each group is then cut in eight, one for each lane.
_GROUP_ENDS = (0.4, 0.8, 1.0)
# The lines of `Sites.model`. The three from TERMS on hold 16 numbers each.
FREQUENCIES, EIGENVALUES, PROJECTIONS, TERMS = 0, 1, 2, 5


class Sites(NamedTuple):
    """Vectors `bounds[g]` to `bounds[g + 1]` have the rates `rates[g]` in their lanes.

    In a mixture each column takes four lanes, one for each gamma category, which share its weight.
    """

    model: Float32s
    bounds: Int64s
    rates: Float32s
    weights: Float32s
    is_mixture: bool


class LaneLayout(NamedTuple):
    """`columns` says which column each lane holds. A lane that is left over has no weight."""

    sites: Sites
    columns: Int64s

    def lanes_of_columns(self) -> Int64s:
        """For each column, the first lane that holds it, counting through all the vectors."""
        return np.unique(self.columns, return_index=True)[1]


def one_rate_each(model: SubstitutionModel, weights: Floats, rates: Floats) -> LaneLayout:
    """Columns of about the same rate share one, as in the CAT approximation (Stamatakis 2006)."""
    ranked, vectors = np.argsort(rates, kind="stable"), -(-len(rates) // WIDTH)
    bounds = np.unique([0, *(round(end * vectors) for end in _GROUP_ENDS)])
    spare = vectors * WIDTH - len(ranked)
    ranked = np.concatenate([ranked[:1].repeat(spare), ranked])
    lane_weights = np.where(np.arange(len(ranked)) < spare, 0, weights[ranked])

    def in_lanes(values: np.ndarray) -> list[np.ndarray]:
        return [group.reshape(WIDTH, -1).T for group in np.split(values, WIDTH * bounds[1:-1])]

    lane_rates = np.array([group.mean(axis=0) for group in in_lanes(rates[ranked])], np.float32)
    in_vectors = np.ascontiguousarray(np.vstack(in_lanes(lane_weights)), np.float32)
    sites = Sites(_model_lines(model), bounds.astype(np.int64), lane_rates, in_vectors, False)
    return LaneLayout(sites, np.vstack(in_lanes(ranked)))


def gamma_mixture(model: SubstitutionModel, weights: Floats) -> LaneLayout:
    columns = np.arange(len(weights) + len(weights) % 2).repeat(CATEGORIES).reshape(-1, WIDTH)
    shares = (np.append(weights, 0)[columns] / CATEGORIES).astype(np.float32)
    rates = np.array([category_rates(model.gamma_shape) * 2], np.float32)
    sites = Sites(_model_lines(model), np.array([0, len(columns)], np.int64), rates, shares, True)
    return LaneLayout(sites, np.minimum(columns, len(weights) - 1))


def _model_lines(model: SubstitutionModel) -> Float32s:
    spectrum, lines = spectrum_of(model), np.zeros((TERMS + 3, 16), np.float32)
    lines[FREQUENCIES, :4], lines[EIGENVALUES, :3] = model.frequencies, spectrum.eigenvalues
    lines[PROJECTIONS:TERMS, :4], lines[TERMS:] = spectrum.projections, spectrum.terms
    return lines
