"""Sequences, settings, result and styling. A project never changes; an edit returns a new one."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice
from typing import Any

from .._core.errors import Notify, TransdistError, ignore
from ..alignments._multiple_alignment import renamed_alignment
from ..distance._matrix import Matrix
from ..distance._stored import DistanceResult, StoredDistances
from ..factors._supplied import SuppliedFactors
from ..figures._options import Clade, OtherTree, TreeStyle
from ..figures._palette import COLOURS
from ..reads._sample import Sample
from ..reads._settings import AssemblySettings
from ..sequences._alphabets import digest_of, holds_protein, looks_like_protein, on_other_strand
from ..sequences._names import with_distinct_names
from ..sequences._record import Record, genes_of, is_only_an_order
from ..trees._ordering import ladderise, swap_children
from ..trees._rooting import Rooting, unrooted
from ..trees._tree import Tree
from ..workflows._settings import DEFAULT_REPLICATES, DEFAULT_SEED, Refining, Resampling, Settings
from ..workflows.trees._refinement import LikelihoodResult
from ..workflows.trees._tree import TreeResult
from ._identified import Identified
from ._motif_search import MotifSearch
from ._order_view import OrderView

_FEWEST_GENES, _FEWEST_BASES = 5, 12_000  # of a genome, rather than a gene or an operon


@dataclass(frozen=True)
class BuildSettings:
    """The number of replicates is kept while support is off, for when it is turned on again.

    `support` is the distance tree's. A refined tree's is SH-like, unless `bootstraps_refined`.
    """

    settings: Settings = field(default_factory=Settings)
    support: bool = True
    replicates: int = DEFAULT_REPLICATES
    seed: int = DEFAULT_SEED
    refining: Refining = field(default_factory=Refining)
    bootstraps_refined: bool = False

    @property
    def resampling(self) -> Resampling:
        return Resampling(self.replicates, self.seed) if self.support else Resampling()

    @property
    def refined_resampling(self) -> Resampling:
        return Resampling(self.replicates if self.bootstraps_refined else 0, self.seed)

    def with_refine(self, refine: bool) -> "BuildSettings":
        return replace(self, refining=replace(self.refining, refine=refine))

    def with_factors(self, factors: SuppliedFactors | None) -> "BuildSettings":
        return replace(self, settings=replace(self.settings, factors=factors).drop_unused())


@dataclass(frozen=True, eq=False)
class Result:
    """What a run found, apart from the tree, and what it was given.

    `rows` gives each leaf's row in `stored`, which identical ones may share. It may also hold
    sequences that have been excluded since.
    `inputs` has the digest of each record given, and is empty for a ready matrix.
    """

    build_settings: BuildSettings
    inputs: Mapping[str, str]
    stored: StoredDistances
    rows: Mapping[str, int]
    reverse_complemented: frozenset[str] = frozenset()
    notices: tuple[str, ...] = ()

    @classmethod
    def of(
        cls,
        found: DistanceResult,
        build_settings: BuildSettings,
        inputs: Mapping[str, str],
        notices: Iterable[str] = (),
    ) -> "Result":
        rows = dict(zip(found.names, found.unique_index, strict=True))
        changed = frozenset(found.reverse_complemented)
        return cls(build_settings, inputs, found.stored, rows, changed, tuple(notices))

    def matrix(self, names: Iterable[str] | None = None) -> Matrix:
        import numpy as np

        order = list(self.rows if names is None else names)
        rows = [self.rows[name] for name in order]
        return Matrix(order, self.stored.distances[np.ix_(rows, rows)])


@dataclass(frozen=True, eq=False)
class Refined:
    """A project has two trees once it is refined. Its `tree` is always the one that is shown, which
    is the maximum-likelihood tree if `is_shown`, and `other_tree` is the other one."""

    likelihood: LikelihoodResult
    realign: bool
    other_tree: Tree
    is_shown: bool = True
    notices: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Project:
    """A tree without a result came from another program.

    `arguments` give the command line these records; they are empty once a record is edited.
    A sample's consensus is the record of the same name.
    """

    records: tuple[Record, ...] = ()
    excluded: frozenset[str] = frozenset()
    build_settings: BuildSettings = field(default_factory=BuildSettings)
    rooting: Rooting = field(default_factory=Rooting)
    result: Result | None = None
    tree: Tree | None = None
    style: TreeStyle = field(default_factory=TreeStyle)
    notices: tuple[str, ...] = ()
    arguments: tuple[str, ...] = ()
    refined: Refined | None = None
    samples: tuple[Sample, ...] = ()
    assembly_settings: AssemblySettings = field(default_factory=AssemblySettings)
    identified: Identified | None = None
    order_view: OrderView = field(default_factory=OrderView)
    motifs: MotifSearch = field(default_factory=MotifSearch)

    @property
    def is_empty(self) -> bool:
        return not (
            self.records or self.tree or self.result or self.samples or self.motifs.matrices
        )

    @property
    def groups(self) -> Mapping[str, str]:
        return self.style.leaves.groups

    @cached_property
    def by_name(self) -> dict[str, Record]:
        return {record.name: record for record in self.records}

    @cached_property
    def sample_named(self) -> dict[str, Sample]:
        return {sample.name: sample for sample in self.samples}

    @property
    def names(self) -> list[str]:
        """Those of the records, then any that only the tree, the matrix or the samples have."""
        leaves = self.tree.node_of if self.tree else {}
        rows = self.result.rows if self.result else {}
        return list({**self.by_name, **leaves, **rows, **self.sample_named})

    @property
    def included(self) -> list[Record]:
        return [record for record in self.records if record.name not in self.excluded]

    @cached_property
    def has_proteins(self) -> bool:
        return any(looks_like_protein(record.sequence) for record in self.included)

    @property
    def can_build(self) -> bool:
        return len(self.included) > 1 or (not self.records and self.result is not None)

    @property
    def can_refine(self) -> bool:
        is_of_orders = self.build_settings.settings.is_rearrangement
        return len(self.included) > 1 and not (self.has_proteins or is_of_orders)

    @cached_property
    def has_genomes(self) -> bool:
        return any(
            len(own) >= _FEWEST_BASES or is_only_an_order(own) or len(genes_of(own)) > _FEWEST_GENES
            for own in self.records
        )

    @cached_property
    def has_only_orders(self) -> bool:
        return any(map(is_only_an_order, self.included))

    def with_build_settings(self, asked: BuildSettings) -> "Project":
        """A tree of gene orders compares them as the Gene order tab shows them."""
        if not asked.settings.is_rearrangement:
            return replace(self, build_settings=asked)
        settings = replace(asked.settings, **self.order_view.settings.of_orders)
        return replace(self, build_settings=replace(asked, settings=settings).with_refine(False))

    def with_motifs(self, **changes: Any) -> "Project":
        """Any other change outdates the scan."""
        changes.setdefault("is_scanned", False)
        return replace(self, motifs=replace(self.motifs, **changes))

    def with_order_view(self, **changes: Any) -> "Project":
        changed = replace(self, order_view=replace(self.order_view, **changes))
        return changed.with_build_settings(self.build_settings)

    @cached_property
    def inputs(self) -> dict[str, str]:
        return {
            own.name: digest_of(own.sequence or " ".join(map(str, own.chromosomes)))
            for own in self.included
        }

    @property
    def fits_but_for_support(self) -> bool:
        if self.result is None or self.tree is None:
            return False
        return (self.result.inputs, self.result.build_settings.settings) == (
            self.inputs,
            self.build_settings.settings,
        )

    @property
    def outdated(self) -> str:
        """Why the result no longer fits, if it does not."""
        if self.result is None or self.tree is None:
            return ""
        if not self.fits_but_for_support:
            what = "settings" if self.result.inputs == self.inputs else "sequences"
            return f"The {what} have changed since this tree was built."
        wanted = self.build_settings.resampling
        if self.records and wanted.rounds and wanted != self.result.build_settings.resampling:
            return "The support values that the settings ask for have not been computed."
        if self.records and self.build_settings.refining.refine and not self.is_refined_as_asked:
            return "This tree has not been refined as the settings ask."
        return ""

    @property
    def is_refined_as_asked(self) -> bool:
        asked, refined = self.build_settings, self.refined
        return refined is not None and (refined.realign, refined.likelihood.resampling) == (
            asked.refining.realign,
            asked.refined_resampling,
        )

    @property
    def shown_likelihood(self) -> LikelihoodResult | None:
        """That of `tree`, if it is the refined one."""
        return self.refined.likelihood if self.refined and self.refined.is_shown else None

    @cached_property
    def drawn_style(self) -> TreeStyle:
        """The style, with the records that its labels are made of, and with the other of the two
        trees if their changes are marked."""
        style = replace(self.style, leaves=replace(self.style.leaves, records=self.by_name))
        if not (self.refined and style.mark_changes):
            return style
        title = "the distance tree" if self.refined.is_shown else "the maximum-likelihood tree"
        return replace(style, shared_with=OtherTree(title, self.refined.other_tree, True))

    def distance(self, first: str, second: str) -> float | None:
        """Only from a result that still fits."""
        if not (
            self.result and self.fits_but_for_support and self.result.rows.keys() >= {first, second}
        ):
            return None
        return float(self.result.matrix([first, second]).distances[0, 1])

    def with_records(
        self, added: Iterable[Record], arguments: tuple[str, ...], notify: Notify
    ) -> "Project":
        # A sample that has failed has no record, but keeps its name for when it is mended.
        failed = [Record(sample.name, "") for sample in self.samples if not sample.sequence]
        records = tuple(
            with_distinct_names([*failed, *self.records, *added], notify)[len(failed) :]
        )
        # The command line takes files or the example, never both.
        joined = (*self.arguments, *arguments)
        repeatable = arguments and self.arguments and not any(a.startswith("--") for a in joined)
        return replace(
            self, records=records, arguments=joined if repeatable or not self.records else ()
        )

    def without_records(self, names: Collection[str]) -> "Project":
        gone = set(names)
        kept = tuple(record for record in self.records if record.name not in gone)
        samples = tuple(sample for sample in self.samples if sample.name not in gone)
        return replace(
            self, records=kept, samples=samples, excluded=self.excluded - gone, arguments=()
        )

    def with_included(self, names: Iterable[str], included: bool) -> "Project":
        chosen = self.by_name.keys() & names
        return replace(
            self, excluded=self.excluded - chosen if included else self.excluded | chosen
        )

    def with_other_strand(self, names: Collection[str]) -> "Project":
        chosen = set(names)
        if holds_protein([record for record in self.records if record.name in chosen]):
            raise TransdistError("a protein has no other strand")
        records = (
            on_other_strand(record) if record.name in chosen else record for record in self.records
        )
        samples = (own.on_other_strand() if own.name in chosen else own for own in self.samples)
        return replace(self, records=tuple(records), samples=tuple(samples), arguments=())

    def with_groups(self, groups: Mapping[str, str]) -> "Project":
        """An empty group takes a sequence out of its own."""
        merged = {name: group for name, group in {**self.groups, **groups}.items() if group}
        # So that a new group can never take the colour of an old one.
        old = islice(self.style.leaves.marks.items(), len(COLOURS))
        colours = {group: mark.colour for group, mark in old} | dict(self.style.leaves.colours)
        return self.labelled(groups=merged, colours=colours).styled(colour_by_group=True)

    def labelled(self, **changes: Any) -> "Project":
        return self.styled(leaves=replace(self.style.leaves, **changes))

    def styled(self, **changes: Any) -> "Project":
        return replace(self, style=replace(self.style, **changes))

    def with_clade_colour(self, clade: Clade, colour: str | None) -> "Project":
        outside = {other: own for other, own in self.style.colours.items() if not other <= clade}
        return self.styled(colours=outside | ({clade: colour} if colour else {}))

    def with_collapse_toggled(self, node: int) -> "Project":
        assert self.tree
        same = {clade for clade in self.style.collapsed if self.tree.find_clade(clade) == node}
        clades = same or {frozenset(self.tree.leaves_under(node))}
        return self.styled(collapsed=self.style.collapsed ^ clades)

    def rerooted(self, rooting: Rooting, notify: Notify) -> "Project":
        """With neither an outgroup nor the midpoint, the root is taken away."""
        assert self.tree
        rooting.check(list(self.tree.node_of))
        change = unrooted if rooting == Rooting() else rooting.apply
        refined = self.refined and replace(
            self.refined, other_tree=change(self.refined.other_tree, ignore)
        )
        return replace(self, tree=change(self.tree, notify), rooting=rooting, refined=refined)

    def ladderised(self, largest_first: bool) -> "Project":
        return replace(self, tree=self.tree and ladderise(self.tree, largest_first))

    def with_children_swapped(self, node: int) -> "Project":
        return replace(self, tree=self.tree and swap_children(self.tree, node))

    def with_result(self, result: Result, tree: Tree) -> "Project":
        if self.result and result.stored.holds_the_same_as(self.result.stored):
            result = replace(result, stored=self.result.stored)  # so that undo keeps one copy
        built = replace(self, result=result, tree=tree, refined=None)
        other = self.style.shared_with
        if other and self.result and self.result.inputs != result.inputs:
            other = None  # it is a tree of other sequences
        return built.styled(shared_with=other)

    def with_refined(
        self, likelihood: LikelihoodResult, realign: bool, tree: Tree, notices: Iterable[str]
    ) -> "Project":
        """With this maximum-likelihood tree shown, and the distance tree kept."""
        distance_tree = self.showing(refined=False).tree
        assert distance_tree
        refined = Refined(likelihood, realign, distance_tree, True, tuple(notices))
        return replace(self, tree=tree, refined=refined)

    def showing(self, refined: bool) -> "Project":
        if not (self.refined and self.tree) or self.refined.is_shown == refined:
            return self
        switched = replace(self.refined, other_tree=self.tree, is_shown=refined)
        return replace(self, tree=self.refined.other_tree, refined=switched)

    def built_as(
        self, found: TreeResult, resampling: Resampling, refining: Refining, notices: Iterable[str]
    ) -> "Project":
        """With the result and the settings of a run that was started without a project."""
        has_bootstrap, is_refined = resampling.rounds > 0, refining.refine
        used = BuildSettings(
            found.settings,
            support=has_bootstrap and not is_refined,
            replicates=resampling.rounds or DEFAULT_REPLICATES,
            seed=resampling.seed,
            refining=refining,
            bootstraps_refined=has_bootstrap and is_refined,
        )
        result = Result.of(found.distances, used, self.inputs, notices)
        view = OrderView(Settings(**found.settings.of_orders))
        built = replace(self, build_settings=used, order_view=view)
        built = built.with_result(result, found.distance_tree or found.tree)
        if found.likelihood is None:
            return built
        return built.with_refined(found.likelihood, refining.realign, found.tree, ())

    def renamed(self, new_names: Mapping[str, str]) -> "Project":
        def new(name: str) -> str:
            return new_names.get(name, name)

        def keys(mapping: Mapping[str, Any]) -> dict[str, Any]:
            return {new(name): value for name, value in mapping.items()}

        def members(names: Iterable[str]) -> frozenset[str]:
            return frozenset(map(new, names))

        _check_names(map(new, self.names))
        result, style, other = self.result, self.style, self.style.shared_with
        view = self.order_view
        if result:
            rows, reverse_complemented = keys(result.rows), members(result.reverse_complemented)
            result = replace(
                result,
                inputs=keys(result.inputs),
                rows=rows,
                reverse_complemented=reverse_complemented,
            )
        if refined := self.refined:
            alignment = renamed_alignment(refined.likelihood.alignment, new_names)
            refined = replace(
                refined,
                likelihood=replace(refined.likelihood, alignment=alignment),
                other_tree=refined.other_tree.renamed(new_names),
            )
        return replace(
            self,
            refined=refined,
            records=tuple(replace(record, name=new(record.name)) for record in self.records),
            samples=tuple(replace(sample, name=new(sample.name)) for sample in self.samples),
            identified=self.identified and self.identified.renamed(new_names),
            excluded=members(self.excluded),
            order_view=replace(view, source=new(view.source), target=new(view.target)),
            rooting=replace(self.rooting, outgroup=tuple(map(new, self.rooting.outgroup))),
            result=result,
            tree=self.tree and self.tree.renamed(new_names),
            arguments=(),
        ).styled(
            leaves=replace(
                style.leaves,
                groups=keys(self.groups),
                metadata={title: keys(own) for title, own in style.leaves.metadata.items()},
                highlighted=members(style.leaves.highlighted),
            ),
            named={members(clade): own for clade, own in style.named.items()},
            collapsed=frozenset(map(members, style.collapsed)),
            colours={members(clade): colour for clade, colour in style.colours.items()},
            shared_with=other and replace(other, tree=other.tree.renamed(new_names)),
        )


def _check_names(names: Iterable[str]) -> None:
    seen = set()
    for name in names:
        if not name.strip() or "\n" in name:
            raise TransdistError("a name must be one line of text, and not empty")
        if name in seen:
            raise TransdistError(f"another sequence is already named {name}; choose another name")
        seen.add(name)
