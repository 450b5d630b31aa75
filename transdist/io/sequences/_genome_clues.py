"""The clues to the kind of genome that a record is from: its genes, and its rRNAs.

An rRNA's "size" is its name in Svedberg units, such as 16S, and its "length" is in bases. It is
"unsized" if the record names only its subunit, as in rrnL or "small subunit ribosomal RNA".
"""

import re
from collections import Counter
from collections.abc import Sequence
from typing import Literal, NamedTuple

from ...sequences._genes import gene_key
from ._entry import NAMING_QUALIFIERS, Parts, Qualifiers, length_of_parts
from ._ribosomal_rnas import RibosomalRna
from ._transfer_rnas import amino_acid

Kind = Literal["mitochondrion", "plant mitochondrion", "plastid", "prokaryote", "nucleus"]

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
# "rrnl", "srrna", "mtrnr1" or "mtssu".
_MITOCHONDRIAL_RRNA_SYMBOL = re.compile(r"(mt:?)?(rr?n[sl]|[sl]rrna|rnr[12]|(?<=mt)[sl]su.*)")
# MITOS numbers or letters the pieces of a gene: the last character of "nad50" or "cox1a".
_PIECE_SUFFIX = re.compile(r"(?<=[\dlb])[0-9a-c]$")

# NCBI's translation tables. Table 4 is left out, since mycoplasmas use it too.
_MITOCHONDRIAL_CODES = {"2", "3", "5", "9", "13", "14", "16", "21", "22", "23", "24", "33"}
_BACTERIAL_CODE = "11"
_MOST_ORGANELLE_PROTEINS = 300  # the plastids of red algae have about 200
_MIN_PROKARYOTE_VOTES = 3  # one or two genes that we do not know may be from any genome

# The lengths in bases of whole rRNAs, of the small (ssu) and the large subunit (lsu). A shorter
# feature is a fragment, whatever its record says.
ANIMAL_MITOCHONDRIAL_LENGTHS = {"ssu": range(550, 1_150), "lsu": range(850, 1_900)}
_PROKARYOTE_LENGTHS = {"ssu": range(1_400, 1_650), "lsu": range(2_650, 3_250)}
_WIDEST_VALINE_GAP = 150  # bases between two rRNAs: one tRNA and a few; a bacterium has more


class AnnotatedFeature(NamedTuple):
    """A feature of a record. `rrna` is which rRNA it is by its own names, if any.

    It `is_whole` unless it is marked as partial, or reaches an end of the record.
    """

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


def kind_by_rrna_sizes(features: Sequence[AnnotatedFeature], lineage: list[str]) -> Kind | None:
    """Return the kind that the stated sizes of the rRNAs show, if they show only one."""
    rrnas = {feature.rrna for feature in features}
    sizes = {rrna.size for rrna in rrnas}
    # So many proteins mean a chromosome, even if that holds a copy of an organelle's rRNA.
    if sum(feature.type == "CDS" for feature in features) > _MOST_ORGANELLE_PROTEINS:
        return "nucleus" if sizes & {"5.8S", "18S", "28S"} else "prokaryote"
    kinds = {_KIND_WITH_SIZE[size] for size in sizes if size in _KIND_WITH_SIZE}
    # A 16S is mitochondrial if it is an animal's, or is stated to be the large subunit.
    has_animal_16s = "Metazoa" in lineage and RibosomalRna("16S") in rrnas
    if has_animal_16s or RibosomalRna("16S", "lsu") in rrnas:
        kinds.add("mitochondrion")
    return kinds.pop() if len(kinds) == 1 else None


def kind_by_genes(
    features: Sequence[AnnotatedFeature], unsized: Sequence[AnnotatedFeature]
) -> Kind | None:
    """Return the kind that most genes vote for, or else the likeliest by the sizes of the rRNAs.

    It takes a vote since any one gene can mislead: bacteria have cytochrome oxidases too.
    """
    votes = Counter(filter(None, map(_kind_of_gene, features)))
    if votes and has_prokaryote_rrna_pair(unsized):
        votes["prokaryote"] += 1
    leaders = [kind for kind, number in votes.items() if number == max(votes.values())]
    if leaders == ["prokaryote"]:
        # Any unknown protein votes for a prokaryote, which is weak evidence. Beside the two rRNAs
        # of an animal's mitochondrion, such genes are only named oddly.
        if votes["prokaryote"] >= _MIN_PROKARYOTE_VOTES and not _has_animal_rrna_pair(unsized):
            return "prokaryote"
    elif len(leaders) == 1:
        return leaders[0]
    sizes = {feature.rrna.size for feature in features}
    if "23S" in sizes:
        return "prokaryote"
    return "nucleus" if sizes & {"18S", "28S"} else None


def _kind_of_gene(feature: AnnotatedFeature) -> Kind | None:
    """Return the kind that one feature votes for, if any.

    A named protein that is not known from organelles votes for a prokaryote.
    """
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
    if genetic_codes & _MITOCHONDRIAL_CODES or any(map(_is_mitochondrial_gene, names)):
        return "mitochondrion"
    has_specific_name = feature.gene_keys and not any(map(_GENE_OF_ANY_GENOME.fullmatch, keys))
    return "prokaryote" if feature.type == "CDS" and has_specific_name else None


def _is_mitochondrial_gene(key: str) -> bool:
    without_suffix = gene_key(_PIECE_SUFFIX.sub("", key))
    return bool(
        _MITOCHONDRIAL_GENE.fullmatch(key)
        or _MITOCHONDRIAL_GENE.fullmatch(without_suffix)
        or _PLANT_MITOCHONDRIAL_GENE.fullmatch(key)
    )


def has_valine_between_rrnas(features: Sequence[AnnotatedFeature]) -> bool:
    """Say whether only tRNA-Val lies between two rRNAs, as in most animal mitochondria.

    Even a short amplicon shows that.
    """
    genes = [
        gene for gene in features if gene.parts and (gene.rrna.is_known or gene.type == "tRNA")
    ]
    genes.sort(key=lambda gene: gene.parts[0])
    for before, between, after in zip(genes, genes[1:], genes[2:], strict=False):
        if before.rrna.is_known and after.rrna.is_known and amino_acid(between.qualifiers) == "V":
            _, gap_start, _ = before.parts[0]
            gap_end, _, _ = after.parts[0]
            if gap_end - gap_start <= _WIDEST_VALINE_GAP:
                return True
    return False


def kind_by_rrna_lengths(unsized: Sequence[AnnotatedFeature]) -> Kind | None:
    """Return the kind that the lengths and the symbols of the rRNAs without a size suggest."""
    keys = (key for rna in unsized for key in rna.gene_keys)
    has_mitochondrial_symbol = any(map(_MITOCHONDRIAL_RRNA_SYMBOL.fullmatch, keys))
    # From the longest rRNAs to the shortest: nucleus, prokaryote, animal mitochondrion.
    if any(map(_is_too_long_for_prokaryotes, unsized)):
        return "mitochondrion" if has_mitochondrial_symbol else "nucleus"
    if any(map(is_too_long_for_animals, unsized)):
        return "prokaryote"
    if has_mitochondrial_symbol or any(map(_has_animal_length, unsized)):
        return "mitochondrion"
    return None


def _has_animal_length(rna: AnnotatedFeature) -> bool:
    """Say whether an rRNA is whole, and as long as one of an animal's mitochondrion."""
    return rna.is_whole and rna.length in ANIMAL_MITOCHONDRIAL_LENGTHS[rna.rrna.subunit]


def _has_animal_rrna_pair(unsized: Sequence[AnnotatedFeature]) -> bool:
    """Say whether both subunits are there, each like that of an animal's mitochondrion."""
    return len({rna.rrna.subunit for rna in unsized if _has_animal_length(rna)}) == 2


def has_prokaryote_rrna_pair(unsized: Sequence[AnnotatedFeature]) -> bool:
    """Say whether both subunits are there, each as long as a prokaryote's."""
    fitting = (rna for rna in unsized if rna.length in _PROKARYOTE_LENGTHS[rna.rrna.subunit])
    return len({rna.rrna.subunit for rna in fitting}) == 2


def _is_too_long_for_prokaryotes(rna: AnnotatedFeature) -> bool:
    return rna.length >= _PROKARYOTE_LENGTHS[rna.rrna.subunit].stop


def is_too_long_for_animals(rna: AnnotatedFeature) -> bool:
    """Say whether an rRNA is longer than its subunit's is in any animal mitochondrion."""
    return rna.length >= ANIMAL_MITOCHONDRIAL_LENGTHS[rna.rrna.subunit].stop


def is_plant_mitochondrion(features: Sequence[AnnotatedFeature], lineage: list[str]) -> bool:
    """Say whether a mitochondrion is a land plant's, by its lineage, its rRNAs or its genes."""
    return "Embryophyta" in lineage or any(
        feature.rrna.size in ("18S", "28S")
        or any(map(_PLANT_MITOCHONDRIAL_GENE.fullmatch, feature.gene_keys))
        for feature in features
    )
