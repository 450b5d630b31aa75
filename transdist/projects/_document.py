"""A project as JSON, both ways. Reading checks every value, and raises if one is out of place.

Settings go by their public names. The other keys are spelled out, so that renaming a field breaks
no file.
"""

import math
import re
import sys
from typing import TYPE_CHECKING, Any, TypeVar, get_args

from .._core.settings import declared_settings
from ..alignments._multiple_alignment import MultipleAlignment
from ..distance._settings import DistanceSettings
from ..distance._stored import StoredDistances
from ..factors._supplied import Hit, SuppliedFactors
from ..figures._options import CladeLook, LeafStyle, NamedClade, OtherTree, TreeStyle
from ..figures.tree._style_file import style_document, with_style_document
from ..sequences._alphabets import only_nucleotides
from ..sequences._record import Record
from ..trees._rooting import Rooting
from ..trees._supports import support_from
from ..trees._tree import Tree
from ..trees.likelihood._model import RatesInSearch, SubstitutionModel
from ..workflows._settings import Refining, Resampling, Settings
from ..workflows.trees._refinement import LikelihoodResult
from . import _reads_document as _reads
from ._checks import (
    Json,
    by_name,
    exactly,
    number_within,
    record_document,
    record_from,
    require,
    texts_of,
)
from ._motif_search import search_document, search_from
from ._order_view import view_document, view_from
from ._project import BuildSettings, Project, Refined, Result

if TYPE_CHECKING:
    from .._core.arrays import Codes, Floats

_Settings = TypeVar("_Settings", bound=DistanceSettings)
_Supplied = list[SuppliedFactors]
_LARGEST = sys.float_info.max


def to_document(project: Project) -> Json:
    style, tree, result = project.style, project.tree, project.result
    other, of_any_tree = style.shared_with, style_document(style)
    supplied = list(dict.fromkeys(filter(None, (own.factors for own in _all_settings(project)))))
    return {
        "records": list(map(record_document, project.records)),
        "samples": list(map(_reads.sample_document, project.samples)),
        "assembly": _reads.settings_document(project.assembly_settings),
        "identified": project.identified and _reads.identified_document(project.identified),
        "gene_order": view_document(project.order_view),
        "motifs": search_document(project.motifs),
        "excluded": sorted(project.excluded),
        "groups": dict(project.groups),
        "arguments": project.arguments,
        "notices": project.notices,
        "recipe": _build_settings_document(project.build_settings, supplied),
        "supplied": [_supplied_document(factors) for factors in supplied],
        "rooting": {"outgroup": project.rooting.outgroup, "midpoint": project.rooting.midpoint},
        "result": None if result is None else _result_document(result, supplied),
        "tree": tree and _nodes(tree),
        "length_unit": tree.length_unit if tree else "",
        "refined": project.refined and _refined_document(project.refined),
        "style": {
            "layout": style.layout,
            "cladogram": style.cladogram,
            "species_names": style.leaves.species_names,
            "colour_by_group": style.colour_by_group,
            "show_support": style.show_support,
            "least_support": style.min_support,
            "caption": tree.support_kind if tree else "",
            "mark_changes": style.mark_changes,
            "text_scale": style.text_scale,
            "collapsed": sorted(map(sorted, style.collapsed)),
            "colours": sorted((sorted(clade), colour) for clade, colour in style.colours.items()),
            "shared_with": other and {"title": other.title, "tree": _nodes(other.tree)},
            **{key: of_any_tree[key] for key in ("template", "group_title", "strips", "figure")},
            "value_colours": of_any_tree["colours"],
            "metadata": [(title, dict(own)) for title, own in style.leaves.metadata.items()],
            "highlighted": sorted(style.leaves.highlighted),
            "named": sorted((sorted(c), own.name, own.look) for c, own in style.named.items()),
        },
    }


def _nodes(tree: Tree) -> list[tuple[Any, ...]]:
    return list(zip(tree.parents, tree.names, tree.lengths, tree.supports, strict=True))


def _all_settings(project: Project) -> list[DistanceSettings]:
    result = project.result
    of_result = [result.build_settings.settings, result.stored.settings] if result else []
    return [project.build_settings.settings, *filter(None, of_result)]


def _supplied_document(factors: SuppliedFactors) -> Json:
    return {"file": factors.file, "hits": [[*pair, hits] for pair, hits in factors.hits.items()]}


def _settings_document(settings: DistanceSettings, supplied: _Supplied) -> Json:
    """Supplied factors are large, so each set is kept once and named by its place."""
    declared = {name: getattr(settings, name) for name in declared_settings(settings.__class__)}
    return declared | {"factors": settings.factors and supplied.index(settings.factors)}


def _cache_key_document(key: DistanceSettings, supplied: _Supplied) -> Json:
    """The format has a tree method here too, though it means nothing."""
    return _settings_document(key, supplied) | {"method": "nj-nni" if key.is_model else "nj"}


def _build_settings_document(build_settings: BuildSettings, supplied: _Supplied) -> Json:
    return {
        "settings": _settings_document(build_settings.settings, supplied),
        "support": build_settings.support,
        "replicates": build_settings.replicates,
        "seed": build_settings.seed,
        "refine": build_settings.refining.refine,
        "realign": build_settings.refining.realign,
        "bootstraps_refined": build_settings.bootstraps_refined,
    }


def _result_document(result: Result, supplied: _Supplied) -> Json:
    return {
        "recipe": _build_settings_document(result.build_settings, supplied),
        "inputs": dict(result.inputs),
        "rows": dict(result.rows),
        "turned": sorted(result.reverse_complemented),
        "notices": result.notices,
        "digests": result.stored.digests,
        "deciding": result.stored.settings
        and _cache_key_document(result.stored.settings, supplied),
    }


def _refined_document(refined: Refined) -> Json:
    likelihood, model, other = refined.likelihood, refined.likelihood.model, refined.other_tree
    return {
        "is_shown": refined.is_shown,
        "other_tree": _nodes(other),
        "other_length_unit": other.length_unit,
        "other_caption": other.support_kind,
        "alignment": list(likelihood.alignment.items()),
        "realign": refined.realign,
        "passes": likelihood.passes,
        "started_from_its_tree": likelihood.started_from_its_tree,
        "rates_in_search": likelihood.rates_in_search,
        "frequencies": model.frequencies,
        "rates": model.rates,
        "gamma_shape": model.gamma_shape,
        "log_likelihood": likelihood.log_likelihood,
        "replicates": likelihood.resampling.rounds,
        "seed": likelihood.resampling.seed,
        "notices": refined.notices,
    }


def from_document(document: Json, arrays: "tuple[Floats, Codes] | None", signals: bytes) -> Project:
    rooting, supplied = (
        document["rooting"],
        list(map(_supplied, exactly(list, document["supplied"]))),
    )
    nodes, caption = document["tree"], document["style"]["caption"]
    identified = document["identified"]
    project = Project(
        records=tuple(map(record_from, exactly(list, document["records"]))),
        excluded=frozenset(texts_of(document["excluded"])),
        build_settings=_build_settings(document["recipe"], supplied),
        rooting=Rooting(texts_of(rooting["outgroup"]), exactly(bool, rooting["midpoint"])),
        result=None if arrays is None else _result(document["result"], supplied, *arrays),
        tree=None if nodes is None else _tree(nodes, document["length_unit"], caption),
        refined=None if document["refined"] is None else _refined(document["refined"]),
        style=_style(document["style"], by_name(str, document["groups"])),
        notices=texts_of(document["notices"]),
        arguments=texts_of(document["arguments"]),
        order_view=view_from(document["gene_order"]),
        motifs=search_from(document["motifs"]),
        samples=_reads.samples_from(document["samples"], signals),
        assembly_settings=_reads.settings_from(document["assembly"]),
        identified=None if identified is None else _reads.identified_from(identified),
    )
    require(all(str(project.by_name.get(s.name, "")) == s.sequence for s in project.samples))
    require(len(project.by_name) == len(project.records))
    if project.result and project.tree:
        require(project.result.rows.keys() == project.tree.node_of.keys())
    if refined := project.refined:
        leaves = project.tree.node_of.keys() if project.result and project.tree else None
        require(leaves == refined.other_tree.node_of.keys() == refined.likelihood.alignment.keys())
    return project


def _refined(item: Json) -> Refined:
    rows = [
        (exactly(str, name), exactly(str, row)) for name, row in exactly(list, item["alignment"])
    ]
    records = [Record(name, row.replace("-", ""), aligned=row) for name, row in rows]
    require(all(only_nucleotides(record.sequence) for record in records))
    frequencies = tuple(number_within(own, 0, 1) for own in exactly(list, item["frequencies"]))
    rates = tuple(number_within(own, 0, _LARGEST) for own in exactly(list, item["rates"]))
    require((len(frequencies), len(rates)) == (4, 6))
    require(item["rates_in_search"] in get_args(RatesInSearch))
    likelihood = LikelihoodResult(
        MultipleAlignment(records),
        SubstitutionModel(frequencies, rates, number_within(item["gamma_shape"], 0, _LARGEST)),
        number_within(item["log_likelihood"], -_LARGEST, _LARGEST),
        exactly(int, item["passes"]),
        item["rates_in_search"],
        Resampling(exactly(int, item["replicates"]), exactly(int, item["seed"])),
        exactly(bool, item["started_from_its_tree"]),
    )
    other = _tree(item["other_tree"], item["other_length_unit"], item["other_caption"])
    realign, is_shown = exactly(bool, item["realign"]), exactly(bool, item["is_shown"])
    return Refined(likelihood, realign, other, is_shown, texts_of(item["notices"]))


def _build_settings(item: Json, supplied: _Supplied) -> BuildSettings:
    checked = Resampling(exactly(int, item["replicates"]), exactly(int, item["seed"]))
    return BuildSettings(
        _settings(Settings, item["settings"], supplied),
        exactly(bool, item["support"]),
        checked.rounds,
        checked.seed,
        Refining(exactly(bool, item["refine"]), exactly(bool, item["realign"])),
        exactly(bool, item["bootstraps_refined"]),
    )


def _settings(kind: type[_Settings], item: Any, supplied: _Supplied) -> _Settings:
    place = exactly(dict, item).get("factors")
    return kind.from_options(
        item | {"factors": None if place is None else supplied[exactly(int, place)]}
    )


def _supplied(item: Json) -> SuppliedFactors:
    hits = {(exactly(str, s), exactly(str, t)): tuple(map(_hit, own)) for s, t, own in item["hits"]}
    return SuppliedFactors(exactly(str, item["file"]), hits)


def _hit(item: Any) -> Hit:
    inverted, pieces = item
    hit = Hit(
        exactly(bool, inverted),
        tuple((exactly(int, s), exactly(int, t), exactly(int, n)) for s, t, n in pieces),
    )
    require(hit.is_sound)
    return hit


def _result(item: Json, supplied: _Supplied, distances: "Floats", flags: "Codes") -> Result:
    cache_key = None
    if item["deciding"] is not None:
        key = {
            name: value
            for name, value in exactly(dict, item["deciding"]).items()
            if name != "method"
        }
        cache_key = _settings(DistanceSettings, key, supplied)
    rows = by_name(int, item["rows"])
    require(len(rows) > 1 and all(0 <= row < len(distances) for row in rows.values()))
    return Result(
        _build_settings(item["recipe"], supplied),
        by_name(str, item["inputs"]),
        StoredDistances(cache_key, texts_of(item["digests"]), distances, flags),
        rows,
        frozenset(texts_of(item["turned"])),
        texts_of(item["notices"]),
    )


def _tree(nodes: Any, length_unit: Any = "", caption: Any = "") -> Tree:
    parents, names, lengths, supports = zip(*exactly(list, nodes), strict=True)
    tree = Tree(parents, names, lengths, supports, exactly(str, length_unit), exactly(str, caption))
    ancestors = [-1]
    for node, (parent, name, length, support) in enumerate(nodes):
        while ancestors[-1] != exactly(int, parent):  # runs out if the nodes are not in preorder
            ancestors.pop()
        ancestors.append(node)
        require((parent == -1) == (node == 0))
        require(name is None or bool(exactly(str, name)))
        require(length is None or math.isfinite(number_within(length, -math.inf, math.inf)))
        require(support is None or support_from(str(support)) == support)
    leaves = [name for node, name in enumerate(tree.names) if tree.is_leaf(node)]
    require(None not in leaves and len(set(leaves)) == len(leaves) > 1)
    return tree


def _style(item: Json, groups: dict[str, str]) -> TreeStyle:
    colours = {frozenset(texts_of(clade)): colour for clade, colour in item["colours"]}
    require(all(re.fullmatch("#[0-9a-f]{6}", colour) for colour in colours.values()))
    other = item["shared_with"]
    metadata = {exactly(str, title): by_name(str, own) for title, own in item["metadata"]}
    named = {
        frozenset(texts_of(clade)): NamedClade(exactly(str, name), look)
        for clade, name, look in exactly(list, item["named"])
    }
    require(all(own.look in get_args(CladeLook) for own in named.values()))
    style = TreeStyle(
        leaves=LeafStyle(
            groups, metadata=metadata, highlighted=frozenset(texts_of(item["highlighted"]))
        ),
        mark_changes=exactly(bool, item["mark_changes"]),
        collapsed=frozenset(frozenset(texts_of(clade)) for clade in item["collapsed"]),
        colours=colours,
        named=named,
        shared_with=None
        if other is None
        else OtherTree(exactly(str, other["title"]), _tree(other["tree"])),
    )
    under_other_keys = {"min_support": item["least_support"], "colours": item["value_colours"]}
    return with_style_document(style, item | under_other_keys)
