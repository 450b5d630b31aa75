"""The arithmetic of the search: partial likelihoods along a branch, and its best length.

A partial has a line for each vector of sites. It is scaled freely at each site, so a log-likelihood
from here can only be compared with another from the same partials.
"""

from ..._core.arrays import Float32s
from ..._core.float_lanes import (
    WIDTH,
    Vector,
    expm1,
    load,
    log,
    maximum,
    spread,
    store,
    sum_of_four,
    total,
)
from ..._core.jit import helper, kernel, unsigned
from ._bases import Bases, carried, dot, product, read, scaled, sum_of, write
from ._model import MAX_LENGTH, MIN_LENGTH
from ._sites import EIGENVALUES, FREQUENCIES, PROJECTIONS, TERMS, Sites

MATRIX_LINES = 8  # the working space for two matrices
_FLOOR, _FLOOR_OF_PRODUCT, _LEAST_LIKELIHOOD = 1e-12, 1e-18, 1e-30
_MAX_STEPS, _CLOSE_ENOUGH = 4, 0.02  # the latter as a share of the length


@helper
def _vectors(sites: Sites, group: int) -> range:
    return range(unsigned(sites.bounds[group]), unsigned(sites.bounds[group + 1]))


@helper
def _of_site(sites: Sites, lanes: Vector) -> Vector:
    return sum_of_four(lanes) if sites.is_mixture else lanes


@helper
def _model_line(sites: Sites, line: int) -> Bases:
    own = sites.model[line]
    return spread(own[0]), spread(own[1]), spread(own[2]), spread(own[3])


@helper
def _speeds(sites: Sites, group: int) -> tuple[Vector, Vector, Vector]:
    rates, eigenvalues = load(sites.rates, (group, 0)), sites.model[EIGENVALUES]
    return rates * eigenvalues[0], rates * eigenvalues[1], rates * eigenvalues[2]


@helper
def _normalised(sites: Sites, x: Bases) -> Bases:
    return scaled(x, 1 / _of_site(sites, sum_of(x)), _FLOOR)


@kernel
def _set_matrix(sites: Sites, group: int, length: float, matrix: Float32s) -> None:
    p, q, r = _speeds(sites, group)
    p, q, r = expm1(p * length), expm1(q * length), expm1(r * length)
    terms = sites.model[TERMS:]
    for cell in range(16):
        change = p * terms[0, cell] + q * terms[1, cell] + r * terms[2, cell] + (cell % 5 == 0)
        store(matrix, (cell // 4, cell % 4 * WIDTH), maximum(change, _FLOOR))


@kernel
def carry(sites: Sites, matrices: Float32s, x: Float32s, length: float, result: Float32s) -> None:
    """The partial at the other end of a branch."""
    for group in range(len(sites.rates)):
        _set_matrix(sites, group, length, matrices)
        for v in _vectors(sites, group):
            write(result, v, carried(matrices, 0, read(x, v)))


@kernel
def combine(
    sites: Sites,
    matrices: Float32s,
    x: Float32s,
    x_length: float,
    y: Float32s,
    y_length: float,
    result: Float32s,
) -> None:
    """The partial at the node where the branches of two others meet."""
    for group in range(len(sites.rates)):
        _set_matrix(sites, group, x_length, matrices)
        _set_matrix(sites, group, y_length, matrices[4:])
        for v in _vectors(sites, group):
            both = product(carried(matrices, 0, read(x, v)), carried(matrices, 4, read(y, v)))
            write(result, v, _normalised(sites, both))


@kernel
def multiply(x: Float32s, y: Float32s, result: Float32s) -> None:
    for v in range(unsigned(len(result))):
        write(result, v, scaled(product(read(x, v), read(y, v)), 1, _FLOOR_OF_PRODUCT))


@kernel
def set_ends(sites: Sites, x: Float32s, y: Float32s, ends: Float32s) -> None:
    """Reduce the partials at the two ends of a branch to four numbers for each site. At length t,
    its likelihood is the last plus the sum of each other times `expm1(eigenvalue * rate * t)`."""
    for v in range(unsigned(len(ends))):
        one, other = read(x, v), read(y, v)
        for k in range(3):
            projection = _model_line(sites, PROJECTIONS + k)
            store(ends, (v, k * WIDTH), dot(projection, one) * dot(projection, other))
        store(ends, (v, 3 * WIDTH), dot(_model_line(sites, FREQUENCIES), product(one, other)))


@kernel
def best_length(sites: Sites, ends: Float32s, length: float) -> float:
    """Each step fits `a * log(t) - b * t` to the first two derivatives, and goes to its top. That
    is the curve of a Poisson count, and far nearer than Newton's parabola on a short branch."""
    for _ in range(_MAX_STEPS):
        slopes = bends = spread(0)
        for group in range(len(sites.rates)):
            p, q, r = _speeds(sites, group)
            decay_p, decay_q, decay_r = expm1(p * length), expm1(q * length), expm1(r * length)
            slope_p, slope_q, slope_r = p * decay_p + p, q * decay_q + q, r * decay_r + r
            p, q, r = p * slope_p, q * slope_q, r * slope_r
            for v in _vectors(sites, group):
                a, b, c, constant = read(ends, v)
                value = _of_site(sites, constant + a * decay_p + b * decay_q + c * decay_r)
                each = 1 / maximum(value, _LEAST_LIKELIHOOD)
                slope = _of_site(sites, a * slope_p + b * slope_q + c * slope_r) * each
                bend = _of_site(sites, a * p + b * q + c * r) * each - slope * slope
                weight = load(sites.weights, (v, 0))
                slopes, bends = slopes + weight * slope, bends + weight * bend
        rising, curving = total(slopes), -total(bends) * length
        if curving > max(rising, 0.0):
            better = length * curving / (curving - rising)
        else:
            better = length * 4 if rising > 0 else length / 4
        better = min(max(better, MIN_LENGTH), MAX_LENGTH, max(10 * length, 0.01))
        is_settled = abs(better - length) <= _CLOSE_ENOUGH * length
        length = better
        if is_settled:
            break
    return length


@kernel
def log_likelihood(sites: Sites, ends: Float32s, length: float, site_logs: Float32s) -> float:
    """`site_logs` gets that of each lane's site."""
    logs = spread(0)
    for group in range(len(sites.rates)):
        p, q, r = _speeds(sites, group)
        p, q, r = expm1(p * length), expm1(q * length), expm1(r * length)
        for v in _vectors(sites, group):
            a, b, c, constant = read(ends, v)
            own = log(maximum(_of_site(sites, constant + a * p + b * q + c * r), _LEAST_LIKELIHOOD))
            store(site_logs, (v, 0), own)
            logs = logs + own * load(sites.weights, (v, 0))
    return float(total(logs))


@kernel
def insertion_gain(
    sites: Sites,
    matrices: Float32s,
    near: Float32s,
    far: Float32s,
    length: float,
    inserted: Float32s,
) -> float:
    """The log-likelihood with a third partial at the middle of a branch, less that without it."""
    logs = spread(0)
    for group in range(len(sites.rates)):
        _set_matrix(sites, group, length / 2, matrices)
        for v in _vectors(sites, group):
            both = product(carried(matrices, 0, read(near, v)), carried(matrices, 0, read(far, v)))
            middle = product(both, _model_line(sites, FREQUENCIES))
            with_it = _of_site(sites, dot(middle, read(inserted, v)))
            gain = log(maximum(with_it / _of_site(sites, sum_of(middle)), _LEAST_LIKELIHOOD))
            logs = logs + gain * load(sites.weights, (v, 0))
    return float(total(logs))
