"""The kind of genome that an annotated record is from.

It decides an rRNA's "size", its name in Svedberg units: the small subunit (ssu) is 16S in a
bacterium, but 12S in an animal's mitochondrion, where 16S is the large one (lsu). A draft genome's
record seldom states its kind, which is then inferred from the clues in `_genome_clues`.
"""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from ._genome_clues import (
    ANIMAL_MITOCHONDRIAL_LENGTHS,
    AnnotatedFeature,
    Kind,
    has_prokaryote_rrna_pair,
    has_valine_between_rrnas,
    is_plant_mitochondrion,
    is_too_long_for_animals,
    kind_by_genes,
    kind_by_rrna_lengths,
    kind_by_rrna_sizes,
)
from ._ribosomal_rnas import RibosomalRna, Subunit

# The sizes of the small and the large subunit's rRNA. A plant's 26S is read as 28S everywhere.
_RRNA_SIZES: dict[Kind, tuple[str, str]] = {
    "mitochondrion": ("12S", "16S"),
    "plant mitochondrion": ("18S", "28S"),
    "plastid": ("16S", "23S"),
    "prokaryote": ("16S", "23S"),
    "nucleus": ("18S", "28S"),
}
_ORGANELLE_WORDS: dict[Kind, re.Pattern[str]] = {
    # "mitochondrial" or "mtdna", as a whole word in lower case.
    "mitochondrion": re.compile(r"(?<![a-z])(mitochondri(on|al)|mitogenome|mtdna)(?![a-z])"),
    # "plastid" or "chloroplast", likewise.
    "plastid": re.compile(r"(?<![a-z])(plastid|plastome|(chloro|apico)plast|cyanelle)(?![a-z])"),
}
# The evidence for a kind, as a notice gives it.
_BY_LENGTHS = "by its rRNA's name and length"
_BY_GENES = "by its other genes"


class GenomeKind(NamedTuple):
    """A kind of genome, and how it is known.

    `evidence` says what it was inferred from, and is empty if it is as good as stated.
    `is_not_animal` means that the lineage is that of a eukaryote outside the Metazoa.
    """

    kind: Kind
    evidence: str = ""
    is_not_animal: bool = False

    @property
    def is_mitochondrion(self) -> bool:
        return self.kind in ("mitochondrion", "plant mitochondrion")


def genome_of(record: Any, features: Sequence[AnnotatedFeature]) -> GenomeKind:
    """Return the kind of genome of a Biopython `SeqRecord`: as it states it, or as inferred."""
    lineage = record.annotations.get("taxonomy", [])
    if stated := _stated_kind(record, features, lineage):
        genome = GenomeKind(stated)
    else:
        genome = _inferred_genome(features, lineage)
    if genome.kind == "mitochondrion" and is_plant_mitochondrion(features, lineage):
        return genome._replace(kind="plant mitochondrion")
    return genome._replace(is_not_animal="Eukaryota" in lineage and "Metazoa" not in lineage)


def completed_rrnas(features: Sequence[AnnotatedFeature], genome: GenomeKind) -> list[RibosomalRna]:
    """Return each feature's rRNA, with both size and subunit where its names gave only one."""
    small, large = _RRNA_SIZES[genome.kind]
    if genome.kind == "mitochondrion" and _calls_small_subunit_16s(features, genome):
        small, large = _RRNA_SIZES["prokaryote"]
    rrnas = []
    for feature in features:
        rrna = feature.rrna
        if rrna.subunit and not rrna.size:
            rrna = rrna._replace(size=small if rrna.subunit == "ssu" else large)
        elif rrna.size == "16S" and not rrna.subunit:
            rrna = rrna._replace(subunit="lsu" if large == "16S" else "ssu")
        rrnas.append(rrna)
    return rrnas


def doubt_about(features: Sequence[AnnotatedFeature], genome: GenomeKind) -> str:
    """Return the guess on which the sizes given to rRNAs rest, or "" if there is no doubt.

    It completes a notice that the record "had to be taken for ...".
    """
    unsized = _rrnas_without_size(features)
    if unsized and genome.evidence:
        return f"a {genome.kind}, {genome.evidence}"
    if genome.kind == "mitochondrion" and any(map(is_too_long_for_animals, unsized)):
        return "a mitochondrion, though its rRNAs are longer than an animal's"
    return ""


def _stated_kind(
    record: Any, features: Sequence[AnnotatedFeature], lineage: list[str]
) -> Kind | None:
    """Return the kind that the source feature, the header or the lineage names, if any."""
    sources = [feature.qualifiers for feature in features if feature.type == "source"]
    organelles = [name for source in sources for name in source.get("organelle", ())]
    # Older records have a bare qualifier, such as /mitochondrion.
    flags = [key for source in sources for key in source]
    if kind := _organelle_named_in(" ".join([*organelles, *flags])):
        return kind
    if "nucleomorph" in organelles:
        return "nucleus"
    if kind := _organelle_named_in(record.annotations.get("source", "")):
        return kind
    # A title such as "nuclear gene for mitochondrial product" does not name its own genome.
    if "nuclear" not in record.description and (kind := _organelle_named_in(record.description)):
        return kind
    return "prokaryote" if {"Bacteria", "Archaea"} & set(lineage) else None


def _organelle_named_in(text: str) -> Kind | None:
    """Return the organelle that a text names, unless it names both or none."""
    named = [kind for kind, words in _ORGANELLE_WORDS.items() if words.search(text.lower())]
    return named[0] if len(named) == 1 else None


def _inferred_genome(features: Sequence[AnnotatedFeature], lineage: list[str]) -> GenomeKind:
    """Infer the kind from the genes, or else from the lengths of the rRNAs that have no size."""
    unsized = _rrnas_without_size(features)
    by_genes = kind_by_rrna_sizes(features, lineage) or kind_by_genes(features, unsized)
    if by_genes is None and has_valine_between_rrnas(features):
        by_genes = "mitochondrion"
    if by_genes in ("mitochondrion", "plastid"):
        return GenomeKind(by_genes, _BY_GENES)

    # From here on, the genes suggest a prokaryote, a nucleus or nothing.
    by_lengths = kind_by_rrna_lengths(unsized)
    if "Eukaryota" in lineage:
        if by_genes:
            return GenomeKind("nucleus")
        if by_lengths == "mitochondrion":
            return GenomeKind("mitochondrion", _BY_LENGTHS)
        if has_prokaryote_rrna_pair(unsized):
            return GenomeKind("plastid", _BY_LENGTHS)
        # The databases mark a eukaryote's organelles, but not its nucleus.
        return GenomeKind("nucleus", "since no organelle is named")
    # Genes that no organelle has may be a bacterium's or a nucleus's, so long rRNAs overrule them.
    if by_lengths == "nucleus":
        return GenomeKind("nucleus", _BY_LENGTHS)
    if by_genes:
        return GenomeKind(by_genes, _BY_GENES)
    if by_lengths:
        return GenomeKind(by_lengths, _BY_LENGTHS)
    return GenomeKind("prokaryote", "since nothing shows its kind")


def _calls_small_subunit_16s(features: Sequence[AnnotatedFeature], genome: GenomeKind) -> bool:
    """Say whether 16S means the small subunit in this mitochondrion.

    The mitochondria of some fungi and protists are annotated with the sizes of bacteria.
    """
    rrnas = {feature.rrna for feature in features}
    if RibosomalRna("16S", "ssu") in rrnas:
        return True
    other_subunits: set[Subunit] = {rrna.subunit for rrna in rrnas if rrna.size != "16S"}
    # The 16S rRNAs whose subunit is not stated. If another rRNA is the small one, they are not.
    undecided = [feature for feature in features if feature.rrna == RibosomalRna("16S")]
    if not undecided or "ssu" in other_subunits:
        return False
    if any(rrna.size in ("21S", "23S") for rrna in rrnas):  # then that is the large one
        return True
    # Otherwise a short 16S is the small subunit only where the genome cannot be an animal's.
    has_long_large_subunit = any(
        feature.rrna.subunit == "lsu" and is_too_long_for_animals(feature) for feature in features
    )
    large_subunit_limit = ANIMAL_MITOCHONDRIAL_LENGTHS["lsu"].stop
    is_short = all(feature.length < large_subunit_limit for feature in undecided)
    return is_short and (has_long_large_subunit or genome.is_not_animal)


def _rrnas_without_size(features: Sequence[AnnotatedFeature]) -> list[AnnotatedFeature]:
    return [feature for feature in features if feature.rrna.subunit and not feature.rrna.size]
