"""GTR's probabilities of change along a branch, from the eigenvalues of its rate matrix."""

from typing import NamedTuple

import numpy as np

from ..._core.arrays import Floats
from ._model import SubstitutionModel


class Spectrum(NamedTuple):
    """Along a branch of length t, base a becomes b with probability

        (a == b) + sum over k of terms[k, 4 * a + b] * expm1(eigenvalues[k] * t).

    Written so, it keeps its precision on the shortest branches. The eigenvalue 0 drops out.
    `projections` are the left eigenvectors.
    """

    eigenvalues: Floats
    terms: Floats
    projections: Floats


def spectrum_of(model: SubstitutionModel) -> Spectrum:
    """Scaled so that a length of 1 is one expected substitution per site."""
    frequencies, exchanges = np.array(model.frequencies), np.zeros((4, 4))
    exchanges[np.triu_indices(4, 1)] = model.rates
    exchanges += exchanges.T
    exchanges /= frequencies @ exchanges @ frequencies
    roots = np.sqrt(frequencies)
    symmetric = exchanges * np.outer(roots, roots) - np.diag(exchanges @ frequencies)
    eigenvalues, vectors = np.linalg.eigh(symmetric)
    left, right = vectors.T[:3] * roots, vectors.T[:3] / roots
    terms = right[:, :, None] * left[:, None, :]
    return Spectrum(eigenvalues[:3], terms.reshape(3, 16), left)
