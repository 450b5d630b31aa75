"""The diagnostics of a set: which sequences and pairs they look at."""

import math
import random
from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations, permutations
from typing import TYPE_CHECKING

from ..._core.errors import SettingsError, count, ignore
from ..._core.settings import check_whole
from ..._core.stages import Stage
from ...distance._diagnosis import (
    DEFAULT_SAMPLE,
    MAX_SAMPLE,
    MIN_SAMPLE,
    Diagnosis,
    Rows,
)
from ...distance._stored import ESTIMATED, SATURATED, StoredDistances
from ...io.reports._script import copied_bases
from ...reads._pairing import raw_reads
from ...scripts._script import Script
from ...sequences._record import Record
from .._preprocess import on_one_strand, ready_for_scripts, usable_records
from .._run import Run
from .._settings import RunOptions
from ..distances._measuring import Comparison, size_of
from ..distances._presets import choose_preset
from ..scripts._pair import PairRun, lightest_script

if TYPE_CHECKING:
    from ._script_checks import Pair

# Longer sequences are sampled more thinly, so that the work stays about the same.
_BASES_OF_ALL_PAIRS, _MIN_SAMPLED = 10_000_000, 4
_BASES_OF_FEW_PAIRS, _MAX_FEW_PAIRS = 200_000, 20
_SHUFFLED_PAIRS = 5
_MAX_IN_GRID = 6


def diagnose_set(run: Run, records: Sequence[Record], sample: int | None, seed: int) -> Diagnosis:
    check_whole("sample", sample, MIN_SAMPLE, MAX_SAMPLE)
    check_whole("seed", seed, 0)
    if run.settings.distance != "transformation":
        raise SettingsError("diagnostics are of the transformation distance; choose that method")
    usable, min_length = usable_records(records, run.settings, run.notify)
    length, rng = sorted(map(len, usable))[len(usable) // 2], random.Random(int(seed))
    usual = max(_MIN_SAMPLED, min(DEFAULT_SAMPLE, math.isqrt(_BASES_OF_ALL_PAIRS // length)))
    chosen = _drawn(usable, sample or usual, rng)
    run = run.with_supplied_factors(records)
    chosen = ready_for_scripts(chosen, run.settings, min_length, run.notify)
    # The whole set decides, as it does for a tree.
    whole_set = on_one_strand(usable, run.settings, ignore)
    settings, has_spacers = choose_preset(whole_set, run.settings, ignore)
    run = replace(run, settings=settings)
    few = _few_pairs(chosen, max(1, min(_MAX_FEW_PAIRS, _BASES_OF_FEW_PAIRS // length)), rng)

    from statistics import median

    from ...distance.transformation._formula import meaningless_distance
    from . import _matrix_checks, _script_checks

    names = [record.name for record in chosen]
    silent = run.with_notify(ignore)
    stored = _distances(run, chosen, min_length, has_spacers=has_spacers)
    directed = _distances(silent, chosen, min_length, directed=True).distances
    flags = stored.flags | stored.flags.T
    is_lost = (flags & SATURATED > 0) & (flags & ESTIMATED == 0)
    is_lost |= stored.distances > meaningless_distance(settings)

    def distance(pair: "Pair", min_length: int) -> float:
        context = replace(silent.context, progress=ignore)
        alone = replace(silent, settings=replace(settings, graph="compact"), context=context)
        return float(_distances(alone, pair, min_length).distances[0, 1])

    shuffled = median(
        distance((source, _shuffled(target, rng)), min_length)
        for source, target in few[:_SHUFFLED_PAIRS]
    )
    _script_checks.load_kernels(settings)
    of_lengths, effort_point = _script_checks.check_min_lengths(
        few, settings, min_length, distance, lambda: run.progress(Stage.TRYING_LENGTHS, 0, 1)
    )
    of_graphs = _script_checks.check_graphs(
        few, settings, min_length, lambda: run.progress(Stage.SOLVING_GRAPHS, 0, 1)
    )
    scripts = _scripts(silent, _drawn(chosen, _MAX_IN_GRID, rng), min_length)
    parts = {
        "min-length": of_lengths,
        "symmetry": _matrix_checks.check_symmetry(names, directed),
        "triangles": _matrix_checks.check_triangles(names, stored.distances),
        "distribution": _matrix_checks.check_distribution(stored.distances, is_lost, shuffled),
        "graphs": of_graphs,
        "scripts": _of_scripts(scripts, len(usable)),
    }
    tables = {part: rows for part, (rows, _) in parts.items()}
    findings = {part: finding for part, (_, finding) in parts.items()}
    return Diagnosis(
        tuple(names),
        len(usable),
        int(seed),
        min_length,
        effort_point,
        shuffled,
        findings,
        tables,
        scripts,
        tuple(raw_reads(usable)),
        settings.preset if has_spacers else "",
    )


def _drawn(records: Sequence[Record], most: int, rng: random.Random) -> list[Record]:
    """In order of name, so that the order of the input makes no difference."""
    ordered = sorted(records, key=lambda record: record.name)
    places = rng.sample(range(len(ordered)), min(int(most), len(ordered)))
    return [ordered[place] for place in sorted(places)]


def _few_pairs(records: Sequence[Record], most: int, rng: random.Random) -> list["Pair"]:
    """The shorter of each is its target."""
    pairs = list(combinations(records, 2))
    drawn = rng.sample(pairs, min(most, len(pairs)))
    return [(a, b) if len(a) >= len(b) else (b, a) for a, b in drawn]


def _shuffled(record: Record, rng: random.Random) -> Record:
    residues = list(record.sequence)
    rng.shuffle(residues)
    return replace(record, sequence="".join(residues))


def _distances(
    run: Run,
    records: Sequence[Record],
    min_length: int,
    directed: bool = False,
    has_spacers: bool = False,
) -> StoredDistances:
    """With a row for each record, in their order."""
    import numpy as np

    from ...distance.transformation._script_pairs import ScriptPairs

    pairs = ScriptPairs(records, run.settings, min_length, directed)
    pairs.has_spacers = has_spacers
    alone = replace(run, options=RunOptions())
    stored = Comparison(alone, pairs, (), size_of(run, records, directed)).measure().stored
    cells = np.ix_(pairs.unique_index, pairs.unique_index)
    return replace(stored, distances=stored.distances[cells], flags=stored.flags[cells])


def _scripts(run: Run, records: Sequence[Record], min_length: int) -> tuple[Script, ...]:
    pairs, scripts = list(permutations(records, 2)), list[Script]()
    for source, target in pairs:
        run.progress(Stage.FINDING_SCRIPTS, len(scripts), len(pairs))
        scripts.append(lightest_script(PairRun(run, source, target, min_length)))
    return tuple(scripts)


def _of_scripts(scripts: Sequence[Script], total: int) -> tuple[Rows, str]:
    lengths = {script.source: script.source_length for script in scripts}
    shares = [100 * copied_bases(script) / lengths[script.target] for script in scripts]
    rows = [
        {"source": own.source, "target": own.target, "bits": own.bits}
        | {"operations": len(own.operations), "copied_percent": round(share, 1)}
        for own, share in zip(scripts, shares, strict=True)
    ]
    which = f"{len(lengths)} of the {total:,}" if total > len(lengths) else f"the {total}"
    return rows, (
        f"The {count(len(scripts), 'script')} between {which} sequences copy from "
        f"{min(shares):.0f}% to {max(shares):.0f}% of their targets."
    )
