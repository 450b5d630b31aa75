"""Progressive alignment (Feng and Doolittle 1987): profiles are joined from the leaves up."""

from collections.abc import Callable, Sequence
from contextlib import closing
from typing import NamedTuple

from ..._core.arrays import Int32s
from ..._core.errors import Progress
from ..._core.parallel import Pool, results_as_finished
from ..._core.stages import Stage
from ._corridor import CorridorFinder
from ._joining import Group, WeakJoin, joined_anyway, joined_if_related

_JOINS_IN_A_TASK = 24  # once a task has this many, the joins above it wait for the next round


class AlignedColumns(NamedTuple):
    """An alignment, as the column of each letter of each sequence.

    `unrelated` are the sequences that were added without any sign of common descent.
    """

    of_sequence: list[Int32s]
    width: int
    unrelated: list[int]
    weak_joins: tuple[WeakJoin, ...]


def align_along(
    sequences: Sequence[str], joins: Sequence[tuple[int, int]], threads: int, progress: Progress
) -> AlignedColumns:
    """Align sequences along a guide tree.

    The sequences are the first nodes of the tree. `joins[k]` has the two children of node
    `len(sequences) + k`.

    Two groups that share nothing, such as the two halves of a gene, are not joined where the guide
    says. The smaller one waits until the others are aligned, which gives it more to match.
    """
    count = len(sequences)
    clades = _AlignedClades(sequences, joins)
    done = 0
    progress(Stage.ALIGNING, done, count)
    for tasks in _rounds_of_tasks(joins):
        with closing(results_as_finished(clades.join, tasks, threads)) as finished:
            for joins_in_task in finished:
                done += joins_in_task
                progress(Stage.ALIGNING, done, count)
    whole, unrelated = _join_the_rest(
        clades.remaining_groups(), on_step=lambda: progress(Stage.ALIGNING, done, count)
    )
    progress(Stage.ALIGNING, count, count)
    columns = dict(whole.columns())
    in_order = [columns[sequence] for sequence in range(count)]
    return AlignedColumns(in_order, len(whole.profile), unrelated, whole.weak_joins)


class _AlignedClades:
    """The alignments of the guide tree's clades so far. Threads may work on separate clades."""

    def __init__(self, sequences: Sequence[str], joins: Sequence[tuple[int, int]]) -> None:
        self._sequences = sequences
        self._joins = joins
        self._finders = Pool(CorridorFinder)
        self._group_of_node: dict[int, Group] = {}
        self._put_off: dict[int, Group] = {}  # by the node at which each failed to join

    def join(self, nodes: list[int]) -> int:
        """Align the two children of each of these nodes in turn, and return how many that was."""
        with self._finders.borrow() as finder:
            for node in nodes:
                first, second = map(self._take, self._joins[node - len(self._sequences)])
                joined = joined_if_related(first, second, finder)
                if joined:
                    self._group_of_node[node] = joined
                else:
                    smaller, larger = sorted((first, second), key=lambda group: group.bases)
                    self._put_off[node] = smaller
                    self._group_of_node[node] = larger
        return len(nodes)

    def remaining_groups(self) -> list[Group]:
        """Return the group of the root, and then those that were put off."""
        root = 2 * len(self._sequences) - 2
        return [self._take(root), *(self._put_off[node] for node in sorted(self._put_off))]

    def _take(self, node: int) -> Group:
        """Return a node's group, and forget it."""
        if node < len(self._sequences):
            return Group.of(node, self._sequences[node])
        return self._group_of_node.pop(node)


def _rounds_of_tasks(joins: Sequence[tuple[int, int]]) -> list[list[list[int]]]:
    """Divide the inner nodes of the guide tree into tasks for threads, and the tasks into rounds.

    A task is a list of nodes that one thread joins in turn. The tasks of one round need only those
    of earlier rounds, so they can run side by side. The result is indexed as [round][task].
    """
    rounds: list[list[list[int]]] = []
    # The tasks that may still grow: for the last node of each, its round and its nodes.
    open_tasks: dict[int, tuple[int, list[int]]] = {}
    for node, children in enumerate(joins, len(joins) + 1):
        child_tasks = [open_tasks.pop(child, (0, [])) for child in children]
        # A node merges and continues those of its children's tasks that are in the latest round.
        # If they are full, it starts a task in the next round. A task that it leaves is finished.
        task_round = max(child_round for child_round, _ in child_tasks)
        size = sum(len(nodes) for child_round, nodes in child_tasks if child_round == task_round)
        if size >= _JOINS_IN_A_TASK:
            task_round += 1
        task = []
        for child_round, nodes in child_tasks:
            if child_round == task_round:
                task += nodes
            elif nodes:
                while len(rounds) <= child_round:
                    rounds.append([])
                rounds[child_round].append(nodes)
        open_tasks[node] = (task_round, [*task, node])
    for _, task_of_root in open_tasks.values():
        rounds.append([task_of_root])
    return rounds


def _join_the_rest(groups: list[Group], on_step: Callable[[], None]) -> tuple[Group, list[int]]:
    """Add the others to the largest group. Return it, and the sequences that matched nothing."""
    whole, *others = sorted(groups, key=lambda group: -group.size)
    finder = CorridorFinder()
    for _ in range(2):  # a group that failed may overlap one that was added after it
        unrelated = []
        for group in others:
            on_step()
            if joined := joined_if_related(whole, group, finder):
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
