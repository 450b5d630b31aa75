"""Tree comparisons and stability, as text for people and as JSON for programs."""

import json
from collections.abc import Sequence
from dataclasses import asdict

from ..._core.errors import count, some_of
from ...trees._compare import Branch, TreeComparison
from ...trees._splits import Leaves, supports_of
from ...trees._survival import Survival

_WANDERERS_SHOWN = 10


def comparison_json(comparison: TreeComparison) -> str:
    totals = {"distance": comparison.distance, "normalised": comparison.normalised}
    return json.dumps(totals | asdict(comparison)) + "\n"


def comparison_text(comparison: TreeComparison, first: str, second: str) -> str:
    lines = [
        f"Robinson-Foulds distance  {comparison.distance} (normalised {comparison.normalised:.3f})",
        f"Leaves in both trees      {comparison.leaves}",
        f"Inner branches in both    {comparison.shared}",
    ]
    for source, branches in (
        (first, comparison.only_in_first),
        (second, comparison.only_in_second),
    ):
        if branches:
            lines += ["", f"Only in {source}: {len(branches)}", *_branch_table("support", branches)]
    return "\n".join(lines) + "\n"


def stability_json(stability: Survival) -> str:
    document = {
        "rounds": stability.rounds,
        "dropped": stability.dropped,
        "branches": [{"leaves": b.leaves, "survival": b.support} for b in _by_survival(stability)],
        "wandering": stability.wandering,
    }
    return json.dumps(document) + "\n"


def stability_text(stability: Survival) -> str:
    branches = _by_survival(stability)
    always = sum(branch.support == 100 for branch in branches)
    worst = [item for item in stability.wandering.items() if item[1]][:_WANDERERS_SHOWN]
    lines = [
        f"{count(stability.rounds, 'round')}, each without "
        f"{count(stability.dropped, 'random sequence')}. {always:,} of {len(branches):,} inner "
        "branches survive every round.",
        "",
        "Sequences that wander most" if worst else "No sequence stands out as wandering.",
        *(["  moves %  sequence"] if worst else []),
        *(f"  {share:7}  {name}" for name, share in worst),
        "",
        "Branches, weakest first",
        *_branch_table("survives %", branches),
    ]
    return "\n".join(lines) + "\n"


def _by_survival(stability: Survival) -> list[Branch]:
    leaves = Leaves(stability.tree.node_of)
    supports = supports_of(stability.tree, leaves).items()
    branches = (Branch(tuple(leaves.smaller_side(split)), value) for split, value in supports)
    return sorted(branches, key=lambda branch: (branch.support, len(branch.leaves), branch.leaves))


def _branch_table(title: str, branches: Sequence[Branch]) -> list[str]:
    rows = [(title, "leaves", "on its smaller side")]
    for branch in branches:
        support = "-" if branch.support is None else str(branch.support)
        rows.append((support, str(len(branch.leaves)), some_of(branch.leaves)))
    return [f"  {value:>{len(title)}}  {size:>6}  {names}" for value, size, names in rows]
