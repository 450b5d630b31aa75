"""Substitutions per site under the classical models, from the tallied columns of an alignment.

The formulas are those of Varré (2000, section 2.2.2). A pair that a model cannot explain, or
only with more than `CEILING` changes a site, is saturated.
"""

from collections.abc import Sequence
from itertools import combinations_with_replacement

import numpy as np

from ..._core.arrays import Codes, Floats
from ..._core.errors import TransdistError
from ...sequences._alphabets import AMINO_ACIDS
from .._settings import MODELS_FOR_PROTEINS

CEILING = 5.0
_BASE_PAIRS = list(combinations_with_replacement(range(4), 2))


class Model:
    """`kinds[a, b]` says under which tally two letters count; 0 is for a gap or ambiguity.

    The shares of the letters are those in the whole set.
    """

    def __init__(self, name: str, sequences: Sequence[str], is_protein: bool) -> None:
        if is_protein and name not in MODELS_FOR_PROTEINS:
            raise TransdistError(
                f"{name} is a model of DNA, and these are proteins; choose p, jc69 or f81"
            )
        self.name, residues = name, AMINO_ACIDS if is_protein else "ACGT"
        self.ceiling = 1.0 if name == "p" else CEILING
        self._code_of = np.zeros(256, np.uint8)
        self._code_of[list(residues.encode())] = range(1, len(residues) + 1)
        counts = sum(
            np.bincount(self.encode(own), minlength=len(residues) + 1) for own in sequences
        )
        self._counts = np.asarray(counts)[1:]
        self._shares = self._counts / max(1, self._counts.sum())

        first, second = np.indices((len(residues), len(residues)))
        kinds = 1 + (first != second)
        if name in ("k2p", "f84"):
            kinds += (first ^ second) & 1  # a transversion
        if name == "gtr":
            for kind, (a, b) in enumerate(_BASE_PAIRS, 1):
                kinds[a, b] = kinds[b, a] = kind
        self.kinds: Codes = np.pad(kinds, (1, 0)).astype(np.uint8)
        self.tallies = int(kinds.max())

    @property
    def context(self) -> str:
        return str(self._counts.tolist()) if self.name in ("f81", "f84") else ""

    def encode(self, residues: str) -> Codes:
        return self._code_of.take(np.frombuffer(residues.encode(), np.uint8))

    def distances(self, tallies: Floats) -> Floats:
        """The last axis has the tallies from 1 on. A pair with no site is at the ceiling too."""
        sites = tallies.sum(axis=-1)
        shares = tallies / np.maximum(sites, 1)[..., np.newaxis]
        formula = getattr(self, f"_{self.name}")
        with np.errstate(divide="ignore", invalid="ignore"):
            found = (
                formula(shares) if self.name == "gtr" else formula(*np.moveaxis(shares, -1, 0)[1:])
            )
        return np.where((sites > 0) & (found < self.ceiling), np.abs(found), self.ceiling)

    def _p(self, different: Floats) -> Floats:
        return different

    def _jc69(self, different: Floats) -> Floats:
        """Jukes and Cantor (1969), with 4 or 20 states."""
        return _corrected(different, 1 - 1 / len(self._shares))

    def _f81(self, different: Floats) -> Floats:
        """Felsenstein (1981)."""
        return _corrected(different, 1 - float(self._shares @ self._shares))

    def _k2p(self, transitions: Floats, transversions: Floats) -> Floats:
        """Kimura (1980)."""
        return _corrected(transitions + transversions / 2, 0.5) + _corrected(transversions, 0.5) / 2

    def _f84(self, transitions: Floats, transversions: Floats) -> Floats:
        """Felsenstein's model of 1984."""
        pi_a, pi_c, pi_g, pi_t = self._shares.tolist()
        purines, pyrimidines = pi_a + pi_g, pi_c + pi_t
        a = pi_c * pi_t / (pyrimidines or 1) + pi_a * pi_g / (purines or 1)
        b, c = pi_c * pi_t + pi_a * pi_g, purines * pyrimidines
        within = _corrected(transitions + (a - b) / (c or 1) * transversions, 2 * a)
        return within - float(a - b - c) / float(c or 1) * _corrected(transversions, 2 * c)

    def _gtr(self, shares: Floats) -> Floats:
        """-trace(Pi log(F / Pi)) (Lanave et al. 1984; Rodríguez et al. 1990), by eigenvalues."""
        divergence = shares[..., self.kinds[1:, 1:] - 1] * (1 + np.eye(4)) / 2
        pi = divergence.sum(axis=-1)
        roots = np.sqrt(np.where(pi > 0, pi, 1))[..., np.newaxis]
        # A base that the pair lacks gets the eigenvalue 1, and no weight.
        scaled = (
            divergence / roots / roots.swapaxes(-1, -2) + np.eye(4) * (pi == 0)[..., np.newaxis]
        )
        values, vectors = np.linalg.eigh(scaled)
        weights = (pi[..., np.newaxis] * vectors**2).sum(axis=-2)
        distances: Floats = -(weights * _log(values)).sum(axis=-1)
        return distances


def _corrected(seen: Floats, most: float) -> Floats:
    """The changes behind a share that chance alone would bring to `most`."""
    return -most * _log(1 - seen / most) if most else np.zeros_like(seen)


def _log(values: Floats) -> Floats:
    """NaN at 0 and below, also where only rounding keeps a value above 0."""
    return np.log(np.where(values > 1e-12, values, np.nan))
