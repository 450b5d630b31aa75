"""The step from version 9 to version 10, which splits the one document into sections.

Version 9 had one `result`, the shown `tree`, and perhaps a `refined` part with a second tree. Its
binary members stay as they are, and the sections point into them.

Its `recipe` is now `build_settings`, `supplied` are the supplied factors, `deciding` are the
settings that the distances were measured with, and `turned` means reverse-complemented.
"""

from typing import Any

from ...rearrangements._settings import REARRANGEMENTS
from ...sequences._alphabets import digest_of
from ._archive import ArchiveReader

Json = dict[str, Any]

_DISTANCE_TREE = "the distance tree"
_LIKELIHOOD_TREE = "the maximum-likelihood tree"
_OPENED_TREE = "the opened tree"
_ORDER_SETTINGS = "orders_from", "shape", "duplicates", "shared_genes", "block_length", "align_ssc"
_QUALITIES = "qualities"  # a member that is made here, from the document's hexadecimal texts


def split_into_sections(document: Json, archive: ArchiveReader) -> Json:
    """Return the sections of version 10 for a document of version 9."""
    for number, factors in enumerate(document["supplied"]):
        hits = [[[source, target], pair_hits] for source, target, pair_hits in factors["hits"]]
        archive.migrated_json[_factors_member(number)] = {"file": factors["file"], "hits": hits}
    gene_order = dict(document["gene_order"])
    operons = gene_order.pop("operons")
    gene_order["clustering"] = gene_order["clustering"] | {"operons": operons}
    return {
        "records": list(map(_record, document["records"])),
        "excluded": document["excluded"],
        "notices": document["notices"],
        "arguments": document["arguments"],
        "build_settings": _build_settings(document["recipe"]),
        "rooting": document["rooting"],
        **_results(document),
        "style": _style(document["style"], document["groups"]),
        "samples": _SampleSplitter(archive).samples(document["samples"]),
        "assembly_settings": document["assembly"],
        "identified": None
        if document["identified"] is None
        else _identified(document["identified"]),
        "order_view": gene_order,
        "motifs": document["motifs"],
    }


def _only(item: Json, *keys: str) -> Json:
    return {key: item[key] for key in keys}


def _without(item: Json, *keys: str) -> Json:
    return {key: value for key, value in item.items() if key not in keys}


def _part(member: str, start: int, size: int) -> Json:
    """Return a pointer to some bytes of a binary member of the archive."""
    return {"member": member, "start": start, "size": size}


def _record(record: Json) -> Json:
    return _without(record, "letters") | {"sequence": record["letters"]}


def _factors_member(number: int) -> str:
    return f"factors-{number}"


def _settings(settings: Json) -> Json:
    """Return the settings with their factors given by a member's name, in place of a number."""
    number = settings.get("factors")
    return settings | {"factors": None if number is None else _factors_member(number)}


def _build_settings(recipe: Json) -> Json:
    return {
        **_only(recipe, "support", "replicates", "seed", "bootstraps_refined"),
        "settings": _settings(recipe["settings"]),
        "refining": _only(recipe, "refine", "realign"),
    }


def _tree(nodes: list[Any], length_unit: str = "", support_kind: str = "") -> Json:
    """Return a tree as one list for each attribute. Version 9 had one list for each node."""
    parents, names, lengths, supports = map(list, zip(*nodes, strict=True))
    return {
        "parents": parents,
        "names": names,
        "lengths": lengths,
        "supports": supports,
        "length_unit": length_unit,
        "support_kind": support_kind,
    }


def _results(document: Json) -> Json:
    """Return the sections for the distances, the alignment and the trees."""
    result = document["result"]
    sections: Json = {} if result is None else {"distances": _distances(document)}
    if document["tree"] is None:
        return sections
    shown = _tree(document["tree"], document["length_unit"], document["style"]["caption"])
    if result is None:
        opened = {"kind": "opened", "name": _OPENED_TREE, "tree": shown}
        return {"trees": [opened], "shown_tree_name": _OPENED_TREE}

    distances = sections["distances"]
    recipe = result["recipe"]
    distance_tree = {
        "kind": "distance",
        "name": _DISTANCE_TREE,
        **_only(distances, "inputs", "settings", "provenance"),
        "resampling": _resampling(recipe) if recipe["support"] else {},
        "tree": shown,
    }
    sections |= {"trees": [distance_tree], "shown_tree_name": _DISTANCE_TREE}
    refined = document["refined"]
    if refined is None:
        return sections

    other = _tree(refined["other_tree"], refined["other_length_unit"], refined["other_caption"])
    sections["alignment"] = _alignment(refined, distances)
    if refined["is_shown"]:
        distance_tree["tree"] = other
        sections["trees"].append(_likelihood_tree(refined, sections["alignment"], shown))
        sections["shown_tree_name"] = _LIKELIHOOD_TREE
    else:
        sections["trees"].append(_likelihood_tree(refined, sections["alignment"], other))
    return sections


def _resampling(item: Json) -> Json:
    return {"rounds": item["replicates"], "seed": item["seed"]}


def _distances(document: Json) -> Json:
    result = document["result"]
    chosen = _settings(result["recipe"]["settings"])
    used = result["deciding"]
    if used is not None:
        used = _without(_settings(used), "method", *_ORDER_SETTINGS)
    cells = len(result["digests"]) ** 2
    return {
        **_only(result, "inputs", "rows", "notices"),
        "settings": chosen,
        "reverse_complemented": result["turned"],
        "stored": {
            "settings": used,
            "digests": result["digests"],
            "distances": _part("distances.f64", 0, 8 * cells),  # 8 bytes a double
            "flags": _part("flags.u8", 0, cells),
        },
        "provenance": {
            "chosen": chosen,
            "used": used,
            "sequence_count": len(result["rows"]),
            "reverse_complemented_count": len(result["turned"]),
            "is_of_blocks": _is_of_blocks(document, chosen),
            "version": document["written_by"],
        },
    }


def _is_of_blocks(document: Json, settings: Json) -> bool:
    """Say whether the distances are of gene orders that were made from blocks of sequence."""
    if settings.get("distance") not in REARRANGEMENTS:
        return False
    if settings["orders_from"] != "auto":
        return bool(settings["orders_from"] == "blocks")
    compared = document["result"]["rows"]
    records = [record for record in document["records"] if record["name"] in compared]
    all_have_letters = all(record["letters"] for record in records)
    all_have_genes = all(
        any(chromosome["genes"] for chromosome in record["chromosomes"]) for record in records
    )
    return all_have_letters and not all_have_genes


def _alignment(refined: Json, distances: Json) -> Json:
    _, first_row = refined["alignment"][0]
    return {
        **_only(distances, "inputs", "settings"),
        "rows": refined["alignment"],
        "reverse_complemented": distances["reverse_complemented"] if refined["passes"] else [],
        "provenance": {
            "guide": distances["provenance"],
            "columns": len(first_row),
            "passes": refined["passes"],
            "is_guided_by_its_preset": refined["started_from_its_tree"],
        },
    }


def _likelihood_tree(refined: Json, alignment: Json, tree: Json) -> Json:
    return {
        "kind": "likelihood",
        "name": _LIKELIHOOD_TREE,
        **_only(alignment, "inputs", "settings", "provenance"),
        **_only(refined, "notices", "log_likelihood", "rates_in_search"),
        "tree": tree,
        "alignment_digest": digest_of(">".join(row for _, row in refined["alignment"])),
        "refining": {"refine": True, "realign": refined["realign"]},
        "resampling": _resampling(refined),
        "model": _only(refined, "frequencies", "rates", "gamma_shape"),
    }


def _style(style: Json, groups: Json) -> Json:
    other = style["shared_with"]
    if other is not None:
        other = {"title": other["title"], "tree": _tree(other["tree"])}
    return {
        **_only(style, "layout", "cladogram", "colour_by_group", "show_support", "text_scale"),
        **_only(style, "mark_changes", "collapsed", "colours", "strips", "figure"),
        "min_support": style["least_support"],
        "shared_with": other,
        "named": [[clade, {"name": name, "look": look}] for clade, name, look in style["named"]],
        "leaves": {
            **_only(style, "species_names", "template", "group_title", "highlighted"),
            "groups": groups,
            "metadata": dict(style["metadata"]),
            "colours": style["value_colours"],
        },
    }


class _SampleSplitter:
    """Converts the samples, whose signals lie end to end in one member, in the reads' order."""

    def __init__(self, archive: ArchiveReader) -> None:
        self._archive = archive
        self._qualities = bytearray()
        self._signal_bytes = 0

    def samples(self, samples: list[Json]) -> list[Json]:
        converted = list(map(self._sample, samples))
        self._archive.binary[_QUALITIES] = bytes(self._qualities)
        return converted

    def _sample(self, sample: Json) -> Json:
        kept = [read["kept"] for read in sample["reads"]]
        return {
            "name": sample["name"],
            "reads": list(map(self._read, sample["reads"])),
            "kept": kept,
            "primers": [read["primers"] for read in sample["reads"]],
            "contigs": [self._contig(contig, kept) for contig in sample["contigs"]],
        }

    def _read(self, read: Json) -> Json:
        converted = _without(read, "scans", "kept", "primers")
        converted["qualities"] = self._next_qualities(read["qualities"])
        if read["scans"]:
            # Each call has a 32-bit position, and each scan four 16-bit intensities.
            converted["chromatogram"] = {
                "packed_peaks": self._next_signal(4 * len(read["bases"])),
                "packed_channels": self._next_signal(8 * read["scans"]),
            }
        return converted

    def _contig(self, contig: Json, kept: list[Any]) -> Json:
        # A row was (read index, is reversed, column, letters). It gains the read's kept span.
        rows = [[index, kept[index], *placement] for index, *placement in contig["rows"]]
        return contig | {"rows": rows, "qualities": self._next_qualities(contig["qualities"])}

    def _next_qualities(self, hexadecimal: str) -> Json:
        qualities = bytes.fromhex(hexadecimal)
        part = _part(_QUALITIES, len(self._qualities), len(qualities))
        self._qualities += qualities
        return part

    def _next_signal(self, size: int) -> Json:
        part = _part("signals.bin", self._signal_bytes, size)
        self._signal_bytes += size
        return part


def _identified(identified: Json) -> Json:
    """Return the identifications with its reference in each hit, where version 9 had a number."""
    references = dict(enumerate(map(_record, identified["references"])))
    hit_keys = "reference", "organism", "differences", "compared", "coverage", "strand"
    identifications = []
    for found in identified["found"]:
        hits = [
            dict(zip(hit_keys, [references[number], *values], strict=True))
            for number, *values in found["hits"]
        ]
        identifications.append(found | {"query": _record(found["query"]), "hits": hits})
    return {
        "identifications": identifications,
        "source": identified["source"],
        "reference_count": identified["searched"],
    }
