"""From a distance tree to an alignment, and the maximum-likelihood tree with its support."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import partial
from threading import Event
from typing import TYPE_CHECKING

from ..._core.errors import Notify, TransdistError, count, ignore, some_of
from ...alignments._multiple_alignment import MultipleAlignment, letters_of
from ...distance._settings import SUBSTITUTIONS_PER_SITE
from ...sequences._record import Record, place_of
from ...trees._joins import joins_of, tree_of
from ...trees._rooting import Rooting, unrooted
from ...trees._tree import Tree
from .._estimates import RunSize
from .._run import Run
from .._settings import Refining, Resampling
from ..alignments._multiple import GuidedAlignment, align_records, require_nucleotide_genes
from ..distances._measuring import require_memory
from ..distances._model_input import first_uneven, have_gaps
from ._bootstrap import MIN_DISTINCT, TOO_FEW_FOR_SUPPORT, SupportedTree, supported_by
from ._likelihood_notices import tell_of_long_branches, tell_of_odd_stretches
from ._refinement import SH_LIKE, LikelihoodResult

if TYPE_CHECKING:
    from ..._core.arrays import Codes
    from ...trees.likelihood._inference import Inference


def is_given_alignment(run: Run, records: Sequence[Record], refining: Refining) -> bool:
    """Whether to take the rows as they are. It raises if they can be neither taken nor aligned.

    Sequences of one length without gaps may be reads that were cut to it, so they are aligned.
    """
    is_insisted = run.settings.alignment == "input" and not refining.realign
    odd, uneven = first_uneven(records)
    if odd is not None and is_insisted:
        raise TransdistError(
            f"{place_of(odd)}the input is not an alignment: {uneven}; set alignment to auto"
        )
    is_given = is_insisted or (have_gaps(records) and odd is None and not refining.realign)
    require_nucleotide_genes(records, is_given)
    return is_given


def refine_tree(
    run: Run,
    records: Sequence[Record],
    reverse_complemented: Collection[str],
    start: Tree,
    rooting: Rooting,
    resampling: Resampling,
    refining: Refining,
) -> tuple[SupportedTree, LikelihoodResult]:
    """The records are the leaves of `start`, as they were given."""
    from ...trees.likelihood._inference import Inference
    from ...trees.likelihood._patterns import base_frequencies, informative_columns, masks_of

    alignment, guide, passes = _alignment_for(run, records, reverse_complemented, start, refining)
    all_masks = masks_of(letters_of(alignment, list(guide.node_of)))
    masks, groups = _distinct_rows(all_masks, list(guide.node_of), run.notify)
    columns = int(informative_columns(masks).sum())
    size = RunSize(len(records), len(groups), threads=run.threads, rounds=resampling.rounds)
    require_memory(run, replace(size, refined_columns=columns))

    joins = joins_of(guide, {names[0]: number for number, names in enumerate(groups)})
    inference = Inference(masks, base_frequencies(all_masks), joins, run.threads, run.progress)
    repeated = [leaf for leaf, names in enumerate(groups) if len(names) > 1]
    supports = {} if resampling.rounds else inference.sh_like_supports(repeated, resampling.seed)
    fit = inference.best_fit()
    tree = replace(tree_of(fit.joins, groups, supports), length_unit=SUBSTITUTIONS_PER_SITE)
    turned = reverse_complemented if passes else ()
    tell_of_odd_stretches(inference.odd_stretches, groups, alignment, turned, run.notify)
    tell_of_long_branches(tree, run.notify)
    tree = rooting.apply(unrooted(replace(tree, support_kind=SH_LIKE), ignore), run.notify)

    if len(groups) < MIN_DISTINCT and (resampling.rounds or not supports):
        run.notify(TOO_FEW_FOR_SUPPORT)
    supported = SupportedTree(tree)
    if resampling.rounds:
        supported = _bootstrap(run, inference, tree, groups, rooting, resampling)
    asked = replace(resampling, keep_trees=False)
    return supported, LikelihoodResult(
        alignment, fit.model, fit.log_likelihood, passes, inference.rates_in_search, asked
    )


def _alignment_for(
    run: Run,
    records: Sequence[Record],
    reverse_complemented: Collection[str],
    start: Tree,
    refining: Refining,
) -> GuidedAlignment:
    why = ""
    if is_given_alignment(run, records, refining):
        if not reverse_complemented or run.settings.alignment == "input":
            alignment = MultipleAlignment(records)
            run.notify(
                f"The likelihood tree is of the input's own alignment, of "
                f"{count(alignment.columns, 'column')}. To align the sequences afresh, set realign."
            )
            if reverse_complemented:
                run.notify(
                    "In that alignment, these stay on the other strand, so their branches are "
                    f"wrong: {some_of(list(reverse_complemented))}."
                )
            return GuidedAlignment(alignment, Rooting(midpoint=True).apply(start, ignore), 0)
        require_nucleotide_genes(records)
        why = " Its rows are not all on one strand."
    elif not refining.realign:
        why = f" The input is not one alignment: {first_uneven(records)[1]}."
    if have_gaps(records):
        run.notify(f"Removed the input's gaps, and aligned the sequences afresh.{why}")
    return align_records(run, records, reverse_complemented, start)


def _distinct_rows(
    masks: "Codes", names: list[str], notify: Notify
) -> tuple["Codes", list[list[str]]]:
    """At least two rows, with the names that share each."""
    import numpy as np

    rows_of: dict[bytes, list[int]] = {}
    for number, row in enumerate(masks):
        rows_of.setdefault(row.tobytes(), []).append(number)
    groups = list(rows_of.values())
    if len(groups) == 1:
        notify("All the sequences are identical, so the model's parameters mean nothing.")
        groups = [groups[0][:1], groups[0][1:]]
    elif np.bitwise_and.reduce(masks, axis=0).all():
        notify("No column varies, so the tree's shape and the model's parameters mean nothing.")
    return masks[[rows[0] for rows in groups]], [[names[row] for row in rows] for rows in groups]


def _bootstrap(
    run: Run,
    inference: "Inference",
    tree: Tree,
    groups: list[list[str]],
    rooting: Rooting,
    resampling: Resampling,
) -> SupportedTree:
    is_over = Event()

    def stop_if_over() -> None:
        if is_over.is_set():  # so that a cancelled run does not wait for whole searches
            raise InterruptedError

    def build(number: int) -> Tree:
        return tree_of(inference.replicate(resampling.seed, number, stop_if_over), groups)

    try:
        builders = (partial(build, number) for number in range(resampling.rounds))
        return supported_by(run, tree, builders, rooting, resampling)
    finally:
        is_over.set()
