"""How the search lays the patterns of an alignment out in the lanes of its vectors.

The vectors come in groups. Within a group, each lane keeps one rate from vector to vector, so a
transition matrix is computed once for the whole group. The same kernels then serve two models:

- Under CAT, a pattern takes one lane. Three groups of eight lanes make 24 classes of rates.
- Under the gamma mixture, a pattern takes four lanes, one for each category. There is one group.
"""

from typing import NamedTuple

import numpy as np

from ..._core.arrays import Float32s, Floats, Int64s
from ..._core.float_lanes import WIDTH
from ._gamma import category_rates
from ._model import CATEGORIES, SubstitutionModel
from ._spectrum import spectrum_of

# The patterns are ranked from slow to fast, and cut into groups at these shares of them.
_GROUP_ENDS = (0.4, 0.8, 1.0)

# The rows of `Sites.model`, which hold the fields of a `Spectrum` from their first column on.
FREQUENCIES = 0  # four numbers
EIGENVALUES = 1  # three numbers
EIGENVECTORS = 2  # three rows of four: the left ones
TERMS = 5  # three rows of 16
_MODEL_ROWS = 8


class Sites(NamedTuple):
    """All that the kernels need to know of the model, and of the site in each lane."""

    model: Float32s  # (_MODEL_ROWS, 16)
    bounds: Int64s  # (groups + 1,): group g is the vectors from bounds[g] up to bounds[g + 1]
    rates: Float32s  # (groups, WIDTH)
    weights: Float32s  # (vectors, WIDTH): in a mixture, a pattern's four lanes share its weight
    is_mixture: bool


class LaneLayout(NamedTuple):
    """The sites, and which pattern each lane holds. A lane that is left over has no weight."""

    sites: Sites
    patterns: Int64s  # (vectors, WIDTH)

    def first_lanes(self) -> Int64s:
        """Return for each pattern the first lane that holds it, counting through all vectors."""
        return np.unique(self.patterns, return_index=True)[1]


def cat_layout(model: SubstitutionModel, weights: Floats, rates: Floats) -> LaneLayout:
    """Let patterns of about the same rate share one: the CAT approximation (Stamatakis 2006)."""
    vectors = (len(rates) + WIDTH - 1) // WIDTH
    bounds = np.unique([0, *(round(end * vectors) for end in _GROUP_ENDS)])
    ranked = np.argsort(rates, kind="stable")
    # The lanes that are left over repeat the slowest pattern.
    spare_lanes = vectors * WIDTH - len(ranked)
    ranked = np.concatenate([ranked[:1].repeat(spare_lanes), ranked])
    ranked_weights = np.where(np.arange(len(ranked)) < spare_lanes, 0, weights[ranked])

    mean_rates = [group.mean(axis=0) for group in _in_groups(rates[ranked], bounds)]
    sites = Sites(
        model=_model_rows(model),
        bounds=bounds.astype(np.int64),
        rates=np.array(mean_rates, np.float32),
        weights=np.ascontiguousarray(np.vstack(_in_groups(ranked_weights, bounds)), np.float32),
        is_mixture=False,
    )
    return LaneLayout(sites, np.vstack(_in_groups(ranked, bounds)))


def _in_groups(ranked: np.ndarray, bounds: Int64s) -> list[np.ndarray]:
    """Cut values into groups of the shape (vectors, WIDTH), with a run of ranks down each lane."""
    return [group.reshape(WIDTH, -1).T for group in np.split(ranked, WIDTH * bounds[1:-1])]


def gamma_layout(model: SubstitutionModel, weights: Floats) -> LaneLayout:
    """Put two patterns in each vector, at the four rates of the discrete gamma (Yang 1994)."""
    # An odd number of patterns is made even with one of no weight, which repeats the last.
    even_count = len(weights) + len(weights) % 2
    patterns = np.arange(even_count).repeat(CATEGORIES).reshape(-1, WIDTH)
    sites = Sites(
        model=_model_rows(model),
        bounds=np.array([0, len(patterns)], np.int64),
        rates=np.array([category_rates(model.gamma_shape) * 2], np.float32),
        weights=(np.append(weights, 0)[patterns] / CATEGORIES).astype(np.float32),
        is_mixture=True,
    )
    return LaneLayout(sites, np.minimum(patterns, len(weights) - 1))


def _model_rows(model: SubstitutionModel) -> Float32s:
    spectrum = spectrum_of(model)
    rows = np.zeros((_MODEL_ROWS, 16), np.float32)
    rows[FREQUENCIES, :4] = model.frequencies
    rows[EIGENVALUES, :3] = spectrum.eigenvalues
    rows[EIGENVECTORS:TERMS, :4] = spectrum.left_eigenvectors
    rows[TERMS:] = spectrum.terms
    return rows
