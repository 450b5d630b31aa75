"""The kind of genome that an annotated record is from.

It decides what an rRNA is called: the small subunit is 16S in a bacterium, but 12S in an animal's
mitochondrion, where 16S is the large one. A draft's record seldom states its kind.
"""

import re
from collections import Counter
from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

from ...sequences._genes import gene_key
from ._entry import NAMING_QUALIFIERS, Parts, Qualifiers, length_of_parts
from ._ribosomal_rnas import RibosomalRna, Subunit
from ._transfer_rnas import amino_acid

Kind = Literal["mitochondrion", "plant mitochondrion", "plastid", "prokaryote", "nucleus"]

# Of the small and of the large subunit. A plant's 26S is read as 28S everywhere.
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
# The sizes of rRNA that only one kind of genome has.
_KIND_WITH_SIZE: dict[str, Kind] = {
    **dict.fromkeys(("12S", "15S", "21S"), "mitochondrion"),
    "4.5S": "plastid",
    "5.8S": "nucleus",
}

# These are matched against names as `gene_key` spells them.
_PLANT_MITOCHONDRIAL_GENE = re.compile(r"matr|ccmf[cn]\d?")  # "matr" or "ccmfn1"
# "cox1", "nad4l" or "dloop".
_MITOCHONDRIAL_GENE = re.compile(r"cox[123]|nad(\d|4l)|atp[14689]|cytb|mttb|var1|dloop")
# "psba", "ycf1" or "photosystemiiproteind1".
_PLASTID_GENE = re.compile(r"(ps[ab]|ndh|pet)[a-z]|ycf\d+|rbcl|matk|photosystem.*")
# "its2" or "internaltranscribedspacer1".
_NUCLEAR_SPACER = re.compile(r"its[12]|(internal|external)transcribedspacer.*")
# "rps12", "orf25" or "hypotheticalprotein".
_GENE_OF_ANY_GENOME = re.compile(
    r"rp[sl]\d+|ribosomalprotein.*|orf.*|.*(hypothetical|endonuclease|maturase|transcriptase).*"
)
# Of an rRNA: "rrnl", "srrna", "mtrnr1" or "mtssu".
_MITOCHONDRIAL_SYMBOL = re.compile(r"(mt:?)?(rr?n[sl]|[sl]rrna|rnr[12]|(?<=mt)[sl]su.*)")
# MITOS numbers or letters the pieces of a gene: the last character of "nad50" or "cox1a".
_PIECE_SUFFIX = re.compile(r"(?<=[\dlb])[0-9a-c]$")

# NCBI's translation tables. Table 4 is left out, since mycoplasmas use it too.
_MITOCHONDRIAL_CODES = {"2", "3", "5", "9", "13", "14", "16", "21", "22", "23", "24", "33"}
_BACTERIAL_CODE = "11"
_MOST_ORGANELLE_PROTEINS = 300  # the plastids of red algae have about 200
_FEWEST_TELLING = 3  # one or two genes that we do not know may be from any genome

# The lengths of whole genes, in bases. A shorter feature is a fragment, whatever its record says.
_ANIMAL_LENGTHS = {"ssu": range(550, 1_150), "lsu": range(850, 1_900)}
_PROKARYOTE_LENGTHS = {"ssu": range(1_400, 1_650), "lsu": range(2_650, 3_250)}
_WIDEST_VALINE_GAP = 150  # one tRNA and a few bases; a bacterium's spacer is longer

# The evidence for a kind, as a notice gives it.
_BY_LENGTHS = "by its rRNA's name and length"
_BY_GENES = "by its other genes"


class AnnotatedFeature(NamedTuple):
    """A feature, with what its own names say. It `is_whole` unless it may be cut off."""

    type: str  # such as CDS or rRNA
    qualifiers: Qualifiers
    parts: Parts
    is_whole: bool
    rrna: RibosomalRna

    @property
    def length(self) -> int:
        return length_of_parts(self.parts)

    @property
    def gene_keys(self) -> list[str]:
        """Its names, as `gene_key` spells them."""
        return [
            gene_key(name) for key in NAMING_QUALIFIERS for name in self.qualifiers.get(key, ())
        ]


class GenomeKind(NamedTuple):
    """A kind of genome. `evidence` says what it was inferred from, unless the record states it.

    It `is_not_animal` if its lineage says so.
    """

    kind: Kind
    evidence: str = ""
    is_not_animal: bool = False

    @property
    def is_mitochondrion(self) -> bool:
        return self.kind in ("mitochondrion", "plant mitochondrion")


def genome_of(record: Any, features: Sequence[AnnotatedFeature]) -> GenomeKind:
    """Return the kind of genome of a record of Biopython's: as it states it, or as inferred."""
    lineage = record.annotations.get("taxonomy", [])
    if stated := _stated_kind(record, features, lineage):
        genome = GenomeKind(stated)
    else:
        genome = _inferred_genome(features, lineage)
    if genome.kind == "mitochondrion" and _is_of_plant(features, lineage):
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
    """Return what the user should know of how the rRNAs without a size got one, if anything."""
    unsized = _rrnas_without_size(features)
    if unsized and genome.evidence:
        return f"a {genome.kind}, {genome.evidence}"
    if genome.kind == "mitochondrion" and any(map(_is_too_long_for_animals, unsized)):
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
    # As in "nuclear gene for mitochondrial product".
    title = "" if "nuclear" in record.description else record.description
    if kind := _organelle_named_in(record.annotations.get("source", "")) or _organelle_named_in(
        title
    ):
        return kind
    return "prokaryote" if {"Bacteria", "Archaea"} & set(lineage) else None


def _organelle_named_in(text: str) -> Kind | None:
    """Return the organelle that a text names, unless it names both or none."""
    named = [kind for kind, words in _ORGANELLE_WORDS.items() if words.search(text.lower())]
    return named[0] if len(named) == 1 else None


def _inferred_genome(features: Sequence[AnnotatedFeature], lineage: list[str]) -> GenomeKind:
    """Infer the kind from the genes, or else from the lengths of the rRNAs that have no size."""
    unsized = _rrnas_without_size(features)
    kind = _kind_by_sizes(features, lineage) or _kind_by_genes(features, unsized)
    if kind is None and _has_valine_between(features):
        kind = "mitochondrion"
    if kind in ("mitochondrion", "plastid"):
        return GenomeKind(kind, _BY_GENES)
    by_lengths = _kind_by_lengths(unsized)
    if "Eukaryota" in lineage:
        if kind is None and by_lengths == "mitochondrion":
            return GenomeKind("mitochondrion", _BY_LENGTHS)
        if kind is None and _has_prokaryotes_pair(unsized):
            return GenomeKind("plastid", _BY_LENGTHS)
        # The databases mark a eukaryote's organelles, but not its nucleus.
        return GenomeKind("nucleus", "" if kind else "since no organelle is named")
    # Genes that no organelle has may be a bacterium's or a nucleus's.
    if by_lengths and (kind is None or by_lengths == "nucleus"):
        return GenomeKind(by_lengths, _BY_LENGTHS)
    if kind:
        return GenomeKind(kind, _BY_GENES)
    return GenomeKind("prokaryote", "since nothing shows its kind")


def _kind_by_sizes(features: Sequence[AnnotatedFeature], lineage: list[str]) -> Kind | None:
    """Return the kind that the stated sizes of the rRNAs show, if they show only one."""
    rrnas = {feature.rrna for feature in features}
    sizes = {rrna.size for rrna in rrnas}
    # A chromosome may hold a copy of an organelle's gene.
    if sum(feature.type == "CDS" for feature in features) > _MOST_ORGANELLE_PROTEINS:
        return "nucleus" if sizes & {"5.8S", "18S", "28S"} else "prokaryote"
    kinds = {_KIND_WITH_SIZE[size] for size in sizes if size in _KIND_WITH_SIZE}
    has_animals_16s = "Metazoa" in lineage and RibosomalRna("16S") in rrnas
    if has_animals_16s or RibosomalRna("16S", "lsu") in rrnas:
        kinds.add("mitochondrion")
    return kinds.pop() if len(kinds) == 1 else None


def _kind_by_genes(
    features: Sequence[AnnotatedFeature], unsized: Sequence[AnnotatedFeature]
) -> Kind | None:
    """Return the kind that most genes speak for, or else the likeliest by the sizes of the rRNAs.

    One gene would not do: bacteria have cytochrome oxidases too, among others.
    """
    votes = Counter(filter(None, map(_kind_of_gene, features)))
    if votes and _has_prokaryotes_pair(unsized):
        votes["prokaryote"] += 1
    leaders = [kind for kind, number in votes.items() if number == max(votes.values())]
    # Beside an animal's two rRNAs, genes that we do not know are only named oddly.
    are_telling = votes["prokaryote"] >= _FEWEST_TELLING and not _has_animals_pair(unsized)
    if len(leaders) == 1 and (leaders != ["prokaryote"] or are_telling):
        return leaders[0]
    sizes = {feature.rrna.size for feature in features}
    if "23S" in sizes:
        return "prokaryote"
    return "nucleus" if sizes & {"18S", "28S"} else None


def _kind_of_gene(feature: AnnotatedFeature) -> Kind | None:
    """Return the kind that one gene speaks for. A protein of no organelle is a prokaryote's."""
    if feature.type in ("source", "tRNA") or feature.rrna.is_known:
        return None
    keys = [*feature.gene_keys, gene_key(feature.type)]
    genetic_codes = set(feature.qualifiers.get("transl_table", ()))
    if feature.type.startswith("misc_"):
        keys += map(gene_key, feature.qualifiers.get("note", ()))
    # This comes first, since a plastid's ndhB is "NADH dehydrogenase subunit 2" too.
    if any(map(_PLASTID_GENE.fullmatch, keys)):
        return "plastid"
    if any(map(_NUCLEAR_SPACER.fullmatch, keys)):
        return "nucleus"
    # A bacterium's products may be named like a mitochondrion's, but its symbols are not.
    if _BACTERIAL_CODE in genetic_codes:
        names = [gene_key(symbol) for symbol in feature.qualifiers.get("gene", ())]
    else:
        names = keys
    if genetic_codes & _MITOCHONDRIAL_CODES or any(map(_is_mitochondrial, names)):
        return "mitochondrion"
    is_telling = feature.gene_keys and not any(map(_GENE_OF_ANY_GENOME.fullmatch, keys))
    return "prokaryote" if feature.type == "CDS" and is_telling else None


def _is_mitochondrial(key: str) -> bool:
    without_suffix = gene_key(_PIECE_SUFFIX.sub("", key))
    return bool(
        _MITOCHONDRIAL_GENE.fullmatch(key)
        or _MITOCHONDRIAL_GENE.fullmatch(without_suffix)
        or _PLANT_MITOCHONDRIAL_GENE.fullmatch(key)
    )


def _has_valine_between(features: Sequence[AnnotatedFeature]) -> bool:
    """Say whether only tRNA-Val parts two rRNAs, as in the mitochondria of most animals.

    That shows in a short amplicon too.
    """
    genes = [
        gene for gene in features if gene.parts and (gene.rrna.is_known or gene.type == "tRNA")
    ]
    genes.sort(key=lambda gene: gene.parts[0])
    return any(
        before.rrna.is_known
        and after.rrna.is_known
        and amino_acid(between.qualifiers) == "V"
        and after.parts[0][0] - before.parts[0][1] <= _WIDEST_VALINE_GAP
        for before, between, after in zip(genes, genes[1:], genes[2:], strict=False)
    )


def _kind_by_lengths(unsized: Sequence[AnnotatedFeature]) -> Kind | None:
    """Return the kind that the lengths and the symbols of the rRNAs without a size suggest."""
    keys = (key for rna in unsized for key in rna.gene_keys)
    has_mitochondrial_symbol = any(map(_MITOCHONDRIAL_SYMBOL.fullmatch, keys))
    if any(rna.length >= _PROKARYOTE_LENGTHS[rna.rrna.subunit].stop for rna in unsized):
        return "mitochondrion" if has_mitochondrial_symbol else "nucleus"
    if any(map(_is_too_long_for_animals, unsized)):
        return "prokaryote"
    if has_mitochondrial_symbol or any(map(_is_like_an_animals, unsized)):
        return "mitochondrion"
    return None


def _is_like_an_animals(rna: AnnotatedFeature) -> bool:
    """Say whether an rRNA is whole, and as long as one of an animal's mitochondrion."""
    return rna.is_whole and rna.length in _ANIMAL_LENGTHS[rna.rrna.subunit]


def _has_animals_pair(unsized: Sequence[AnnotatedFeature]) -> bool:
    """Say whether both subunits are there, each like that of an animal's mitochondrion."""
    return len({rna.rrna.subunit for rna in unsized if _is_like_an_animals(rna)}) == 2


def _has_prokaryotes_pair(unsized: Sequence[AnnotatedFeature]) -> bool:
    """Say whether both subunits are there, each as long as a prokaryote's."""
    fitting = (rna for rna in unsized if rna.length in _PROKARYOTE_LENGTHS[rna.rrna.subunit])
    return len({rna.rrna.subunit for rna in fitting}) == 2


def _is_too_long_for_animals(rna: AnnotatedFeature) -> bool:
    return rna.length >= _ANIMAL_LENGTHS[rna.rrna.subunit].stop


def _is_of_plant(features: Sequence[AnnotatedFeature], lineage: list[str]) -> bool:
    """Say whether a mitochondrion is a land plant's, by its lineage, its rRNAs or its genes."""
    return "Embryophyta" in lineage or any(
        feature.rrna.size in ("18S", "28S")
        or any(map(_PLANT_MITOCHONDRIAL_GENE.fullmatch, feature.gene_keys))
        for feature in features
    )


def _calls_small_subunit_16s(features: Sequence[AnnotatedFeature], genome: GenomeKind) -> bool:
    """Say whether 16S means the small subunit in this mitochondrion.

    The mitochondria of some fungi and protists are annotated with the sizes of bacteria.
    """
    rrnas = {feature.rrna for feature in features}
    if RibosomalRna("16S", "ssu") in rrnas:
        return True
    other_subunits: set[Subunit] = {rrna.subunit for rrna in rrnas if rrna.size != "16S"}
    undecided = [feature for feature in features if feature.rrna == RibosomalRna("16S")]
    if not undecided or "ssu" in other_subunits:
        return False
    if any(rrna.size in ("21S", "23S") for rrna in rrnas):  # then that is the large one
        return True
    has_longer_large = any(
        feature.rrna.subunit == "lsu" and _is_too_long_for_animals(feature) for feature in features
    )
    is_short = all(feature.length < _ANIMAL_LENGTHS["lsu"].stop for feature in undecided)
    return is_short and (has_longer_large or genome.is_not_animal)


def _rrnas_without_size(features: Sequence[AnnotatedFeature]) -> list[AnnotatedFeature]:
    return [feature for feature in features if feature.rrna.subunit and not feature.rrna.size]
