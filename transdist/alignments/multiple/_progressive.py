"""Progressive alignment (Feng and Doolittle 1987): profiles are joined from the leaves up."""

from collections.abc import Callable, Sequence
from contextlib import closing
from typing import NamedTuple

from ..._core.arrays import Int32s
from ..._core.errors import Progress
from ..._core.parallel import Pool, results_as_finished
from ..._core.stages import Stage
from ._corridor import Corridors
from ._joining import Group, WeakJoin, joined_anyway, joined_if_related

_JOINS_IN_A_TASK = 24


class Columns(NamedTuple):
    """An alignment, as the column of each letter of each sequence.

    `unrelated` are the sequences that were added without any sign of common descent.
    """

    of_sequence: list[Int32s]
    width: int
    unrelated: list[int]
    weak_joins: tuple[WeakJoin, ...]


def align_along(
    sequences: Sequence[str], joins: Sequence[tuple[int, int]], threads: int, progress: Progress
) -> Columns:
    """Join k makes node `len(sequences) + k` from two earlier nodes. The first are the sequences.

    Two groups that share nothing, such as the two halves of a gene, are not joined where the guide
    says. The smaller one waits until the others are aligned, which gives it more to match.
    """
    count, corridors = len(sequences), Pool(Corridors)
    groups: dict[int, Group] = {}
    waiting: dict[int, Group] = {}

    def take(node: int) -> Group:
        return groups.pop(node) if node >= count else Group.of(node, sequences[node])

    def join_all(nodes: list[int]) -> int:
        with corridors.one() as own_corridors:
            for node in nodes:
                first, second = map(take, joins[node - count])
                if joined := joined_if_related(first, second, own_corridors):
                    groups[node] = joined
                else:
                    waiting[node], groups[node] = sorted((first, second), key=lambda g: g.bases)
        return len(nodes)

    done = 0
    progress(Stage.ALIGNING, done, count)
    for tasks in _independent_clades(joins):
        with closing(results_as_finished(join_all, tasks, threads)) as finished:
            for joined_now in finished:
                done += joined_now
                progress(Stage.ALIGNING, done, count)
    left = [take(2 * count - 2), *(waiting[node] for node in sorted(waiting))]
    whole, unrelated = _join_the_rest(left, lambda: progress(Stage.ALIGNING, done, count))
    progress(Stage.ALIGNING, count, count)
    columns = dict(whole.columns())
    in_order = [columns[sequence] for sequence in range(count)]
    return Columns(in_order, len(whole.profile), unrelated, whole.weak_joins)


def _independent_clades(joins: Sequence[tuple[int, int]]) -> list[list[list[int]]]:
    """The nodes to make, in tasks. The tasks of one round need only those of earlier rounds."""
    count = len(joins) + 1
    rounds: list[list[list[int]]] = []
    open_tasks: dict[int, tuple[int, list[int]]] = {}  # by their last node, with their round
    for node, pair in enumerate(joins, count):
        below = [open_tasks.pop(child, (0, [])) for child in pair]
        level = max(own_level for own_level, _ in below)
        if sum(len(nodes) for own_level, nodes in below if own_level == level) >= _JOINS_IN_A_TASK:
            level += 1
        task = []
        for own_level, nodes in below:
            if own_level == level:
                task += nodes
            elif nodes:
                rounds += [[] for _ in range(len(rounds), own_level + 1)]
                rounds[own_level].append(nodes)
        open_tasks[node] = level, [*task, node]
    return rounds + [[nodes] for _, nodes in open_tasks.values()]


def _join_the_rest(groups: list[Group], on_step: Callable[[], None]) -> tuple[Group, list[int]]:
    """Add the others to the largest. Returns also the sequences that matched nothing in it."""
    whole, *others = sorted(groups, key=lambda group: -group.size)
    corridors = Corridors()
    for _ in range(2):  # one that is added may reach out to another that failed before it
        unrelated = []
        for group in others:
            on_step()
            if joined := joined_if_related(whole, group, corridors):
                whole = joined
            else:
                unrelated.append(group)
        if len(unrelated) == len(others):
            break
        others = unrelated
    for group in unrelated:
        on_step()
        whole = joined_anyway(whole, group)
    return whole, sorted(sequence for group in unrelated for sequence in group.sequences())
