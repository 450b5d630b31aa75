"""One run, from records to a script, a matrix or a tree.

numpy, numba and scikit-bio take seconds to import, so each step imports what it needs only after
the input has been checked.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from .._errors import Notify, Progress, SettingsError, TransdistError, count, some_of
from .._parallel import interruptibly, thread_count
from ..distances._matrix import Matrix
from ..distances._settings import Settings
from ..distances._stored import StoredDistances
from ..factors._rules import NO_ERRORS
from ..scripts._script import Script
from ..sequences._letters import (
    as_dna,
    holds_protein,
    known_bases,
    known_residues,
    require_nucleotides,
    require_residues,
    reverse_complement,
)
from ..sequences._names import find_record
from ..sequences._record import Record, require_letters
from ._input import TreeInput
from ._model_input import uses_own_alignment
from ._rooting import Rooting, unrooted
from ._supplying import review_supplied, supply_factors
from ._support import (
    Bootstrap,
    Resampling,
    Stability,
    add_bootstrap,
    add_stability,
    check_stability,
)

if TYPE_CHECKING:
    from skbio import TreeNode

    from ..distances._pairs import Pairs

_MANY_CHANCE_MATCHES = 20_000
_MANY_CELLS = 5 * 10**10
_NO_BOOTSTRAP = Resampling()


class Compared(NamedTuple):
    """A matrix and, unless it came ready, what it depends on and which records were turned."""

    matrix: Matrix
    stored: StoredDistances | None = None
    turned: tuple[str, ...] = ()


@dataclass(frozen=True)
class Run:
    """The settings, and whom to tell how it goes. `progress` may raise to stop the run.

    A `factor_file` becomes the setting `factors` once there are records to check it against.
    """

    settings: Settings
    threads: int | None
    notify: Notify
    progress: Progress
    earlier: StoredDistances | None = None
    factor_file: Path | None = None

    def supplied(self, records: Sequence[Record], pair: Sequence[Record] = ()) -> "Run":
        """With the factors of the file: for all the records, or only for one pair of them."""
        if self.factor_file is None:
            return self
        only = {record.name for record in pair} or None
        reporting = thread_count(self.threads), self.notify, self.progress
        factors = supply_factors(self.factor_file, records, *reporting, only)
        return replace(self, settings=replace(self.settings, factors=factors), factor_file=None)

    def script(self, source: Record, target: Record, min_length: int) -> Script:
        for record in (source, target):
            require_nucleotides(record)
            require_letters(record)
        self._tell_of_idle(self.settings.idle_in_scripts)
        self._review([source, target], min_length)

        from ..scripts._costs import costs_named
        from ..scripts._find import find_script
        from ..sequences._strands import find_turned

        settings = self.settings
        is_one_strand = settings.strands == "majority" and not settings.inversions
        if is_one_strand and find_turned([as_dna(str(source)), as_dna(str(target))]):
            self.notify(
                f"{source.name} and {target.name} seem to be on opposite strands. A script takes "
                "them as given, unless inversions are allowed; a matrix or a tree turns one first."
            )
        costs, rules = costs_named(*settings.pricing), settings.factor_rules(min_length)
        return interruptibly(lambda: find_script(source, target, settings.graph, costs, rules))

    def matrix(self, records: Sequence[Record], directed: bool = False) -> Matrix:
        if directed and self.settings.is_model:
            raise SettingsError("a model distance is the same both ways; leave directed out")
        usable, min_length = self.usable(records)
        return self.supplied(records)._compare(usable, min_length, directed)[0].matrix

    def tree(
        self, data: TreeInput, rooting: Rooting, resampling: Resampling = _NO_BOOTSTRAP
    ) -> tuple[Bootstrap, Compared]:
        if isinstance(data, Matrix):
            if resampling.rounds:
                raise TransdistError(
                    "a bootstrap needs the sequences, not a distance matrix; "
                    "give them, or test stability under taxon sampling instead"
                )
            rooting.check(data.names)
            return Bootstrap(self._build(data, rooting)), Compared(data)

        rooting.check([record.name for record in data])
        usable, min_length = self.usable(data)
        names = [record.name for record in usable]
        if too_short := sorted(set(rooting.outgroup) - set(names)):
            raise TransdistError(
                f"the outgroup {too_short[0]} is too short to place; choose another"
            )
        rooting.check(names)
        compared, pairs = self.supplied(data)._compare(usable, min_length, directed=False)
        tree = self._build(compared.matrix, rooting)
        if not resampling.rounds:
            return Bootstrap(tree), compared
        return add_bootstrap(self, tree, pairs, compared.matrix, rooting, resampling), compared

    def stability(
        self, data: TreeInput, rooting: Rooting, resampling: Resampling, drop: float
    ) -> Stability:
        check_stability(resampling, drop, len(data.names if isinstance(data, Matrix) else data))
        result, compared = self.tree(data, rooting)
        return add_stability(self, result.tree, compared.matrix, resampling, drop)

    def usable(self, records: Sequence[Record]) -> tuple[list[Record], int]:
        """The records that are long enough to compare, and the minimum length."""
        is_protein = self.settings.is_model and holds_protein(records)
        for record in records:
            (require_residues if is_protein else require_nucleotides)(record)
        require_two(records)
        lengths = [len(record) for record in records]
        min_length = 1 if self.settings.is_model else self.settings.min_length_for(lengths)
        known, unit = (known_residues, "residue") if is_protein else (known_bases, "base")
        usable = [record for record in records if known(record.sequence) >= min_length]
        enough = count(min_length, f"unambiguous {unit}")
        if len(usable) < 2:
            raise TransdistError(
                f"{_file(records[0])}only {len(usable)} of {len(records):,} sequences reach the "
                f"minimum length of {enough}; at least two are needed"
            )
        kept = {record.name for record in usable}
        if left_out := [record.name for record in records if record.name not in kept]:
            self.notify(
                f"Left out {count(len(left_out), 'record')} with fewer than {enough}: "
                f"{', '.join(left_out)}."
            )
        return usable, min_length

    def prepared(self, records: list[Record], min_length: int) -> list[Record]:
        """On the strands on which their scripts are found, after any notices about the settings."""
        self._tell_of_idle(self.settings.idle)
        oriented = self._oriented(records)
        self._review(oriented, min_length)
        return oriented

    def _review(self, records: Sequence[Record], min_length: int) -> None:
        """Tell what these factors will lack, or that there will be very many."""
        rules = self.settings.factor_rules(min_length)
        if rules.supplied is not None:
            review_supplied(records, rules, self.notify)
            return
        shortest, what = self.settings.min_length, "minimum length"
        if rules.errors != NO_ERRORS and self.settings.min_block and rules.min_block < min_length:
            shortest, what = rules.min_block, "minimum block"
        length = sorted(map(len, records))[len(records) // 2]
        by_chance = length**2 >> 2 * shortest if shortest else 0
        if by_chance > max(_MANY_CHANCE_MATCHES, 4 * length):
            self.notify(
                f"At {what} {shortest}, a pair has about {by_chance:,} matches by "
                f"chance. Expect this to be very slow, or raise the {what}."
            )

    def _tell_of_idle(self, idle: Sequence[str]) -> None:
        settings = self.settings
        if names := [name for name in settings.changes() if name in idle]:
            cause = f"the {settings.distance} distance"
            if not (settings.is_model or "alignment" in names):
                cause = "errors none" if settings.factors is None else "supplied factors"
            self.notify(f"With {cause}, {', '.join(names)} had no effect.")

    def _compare(
        self, records: list[Record], min_length: int, directed: bool
    ) -> tuple[Compared, "Pairs"]:
        threads = thread_count(self.threads)
        pairs, oriented = self._pairs(records, min_length, directed)

        from ..distances._all_pairs import distance_matrix

        turned = tuple(
            new.name for new, old in zip(oriented, records, strict=True) if new is not old
        )
        stored = distance_matrix(pairs, threads, self.notify, self.progress, self.earlier)
        return Compared(Matrix(pairs.names, stored.distances), stored, turned), pairs

    def _pairs(
        self, records: list[Record], min_length: int, directed: bool
    ) -> tuple["Pairs", list[Record]]:
        """The pairs to measure, and the records on the strands on which they are compared."""
        settings = self.settings
        if not settings.is_model:
            oriented = self.prepared(records, min_length)

            from ..distances._script_pairs import ScriptPairs

            return ScriptPairs(oriented, settings, min_length, directed), oriented

        from ..distances._model_pairs import AlignedPairs, ColumnPairs

        self._tell_of_idle(settings.idle)
        is_protein = holds_protein(records)
        held: list[str] = []
        oriented = records if is_protein else replace(self, notify=held.append)._oriented(records)
        if uses_own_alignment(records, oriented, settings, is_protein, self.notify):
            return ColumnPairs(records, settings, is_protein), records
        for notice in held:
            self.notify(notice)
        lengths = [len(record) for record in records]
        if (cells := (sum(lengths) ** 2 - sum(n * n for n in lengths)) // 2) > _MANY_CELLS:
            self.notify(
                f"Aligning every pair takes {cells:.0e} steps, so expect a long wait. An alignment "
                "from another program, given as the input, is measured far faster."
            )
        return AlignedPairs(oriented, settings, is_protein), oriented

    def _oriented(self, records: list[Record]) -> list[Record]:
        from ..sequences._strands import find_turned

        letters = [as_dna(record.sequence) for record in records]
        turned, result = find_turned(letters), list(records)
        if self.settings.strands == "as-given" and self.settings.inversions:
            return result
        if turned and self.settings.strands == "as-given":
            self.notify(
                f"{count(len(turned), 'record')} on the other strand will look unrelated to the "
                f"rest: {some_of([records[index].name for index in turned])}. These settings take "
                "strands as given; set strands to majority to turn them."
            )
            return result
        for index in turned:
            result[index] = replace(records[index], sequence=reverse_complement(letters[index]))
        if turned:
            self.notify(
                f"Turned {count(len(turned), 'reverse-complemented record')} to the strand of the "
                f"others: {', '.join(records[index].name for index in turned)}."
            )
        return result

    def _build(self, matrix: Matrix, rooting: Rooting) -> "TreeNode":
        self.progress("Building the tree", 0, 1)

        from ..trees._build import build_tree

        tree = build_tree(*matrix, self.settings.method)
        tree = unrooted(tree, self.notify) if len(tree.children) > 2 else tree
        tree = rooting.apply(tree, self.notify)
        self.progress("Building the tree", 1, 1)
        return tree


def require_two(records: Sequence[Record]) -> None:
    if not records:
        raise TransdistError("there are no sequences; give at least two")
    if len(records) == 1:
        raise TransdistError(
            f"{_file(records[0])}{records[0].name} is the only sequence; give at least two"
        )


def choose_pair(
    records: Sequence[Record],
    source: str | None,
    target: str | None,
    roles: tuple[str, str] = ("source", "target"),
) -> tuple[Record, Record]:
    """The records with these names. In place of a missing name, the first record not named."""
    if source is None or target is None:
        require_two(records)
    others = (record for record in records if record.name not in (source, target))
    return (
        next(others) if source is None else find_record(records, source, roles[0]),
        next(others) if target is None else find_record(records, target, roles[1]),
    )


def _file(record: Record) -> str:
    file = record.origin.rpartition(", line ")[0]
    return f"{file}: " if file else ""
