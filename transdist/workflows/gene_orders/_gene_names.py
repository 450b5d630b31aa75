"""One name for each gene in a set of gene orders, whichever programs wrote them."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import permutations

from ..._core.errors import Notify, some_of
from ...io.sequences._ribosomal_rnas import is_rrna_in_words, is_rrna_symbol, rrna_named
from ...io.sequences._transfer_rnas import UNKNOWN, listed_trna
from ...sequences._chromosome import UNNAMED, name_of
from ...sequences._genes import gene_key
from ...sequences._record import Record, genes_of

_MITOCHONDRIAL_PROTEIN = re.compile(r"cox[123]|nad([1-6]|4l)|atp[68]|cytb")
_WITH_ANTICODON = re.compile(r"trn[A-Z]_[ACGU]{3}")  # as we name tRNAs, but for an animal's
_PIECE = re.compile(r"(.+?)(_\d(-[a-z])?|-[a-z])")  # MITOS writes nad5_0, nad5_1 or nad5-a
# In the order of MITOS, whose trnL1 is CUN. RefSeq's TRNL1 and the human MT-TL1 are UUR.
_FAMILIES = {"trnL": ("trnL_CUN", "trnL_UUR"), "trnS": ("trnS_AGN", "trnS_UCN")}
_EVERY_FAMILY = {family for pair in _FAMILIES.values() for family in pair}
_AS_IN_REFSEQ = re.compile(r"TRN[LS][12]|(?i:mt-?t)[LSls][12]")

Neighbour = tuple[str, str]  # "before" or "after", along the tRNA's own strand, and a gene's key
Choice = dict[int, str]  # the families of some tRNAs, by their places in the genome


def with_shared_names(records: Sequence[Record], notify: Notify) -> list[Record]:
    """The records, with each gene under the name that it has in the first one that has it."""
    names = {name_of(gene) for record in records for gene in genes_of(record)}
    is_animal = _are_of_animals(names)
    key_of = {name: _key(name, is_animal) for name in names if not name.isdigit()}
    if is_animal:
        records = [_without_piece_marks(record, key_of) for record in records]
        records = _with_families(records, notify)
        key_of |= {family: gene_key(family) for family in _EVERY_FAMILY}
    return _with_one_spelling(records, key_of)


def _are_of_animals(names: set[str]) -> bool:
    is_mitochondrial = any(_MITOCHONDRIAL_PROTEIN.fullmatch(gene_key(name)) for name in names)
    return is_mitochondrial and not any(map(_WITH_ANTICODON.fullmatch, names))


def _key(name: str, is_animal: bool) -> str:
    """The same for every spelling of one gene."""
    if trna := listed_trna(name, is_animal):
        return gene_key(trna)
    label = name.casefold().replace("_", " ")
    if is_animal and (is_rrna_symbol(label) or is_rrna_in_words(label) or label in ("ssu", "lsu")):
        rrna = rrna_named([label])
        if subunit := rrna.subunit or ("lsu" if rrna.size == "16S" else ""):
            return subunit
    return gene_key(name)


def _with_one_spelling(records: Sequence[Record], key_of: Mapping[str, str]) -> list[Record]:
    """Two names that one genome has side by side are different genes, however alike they are."""
    listed = [dict.fromkeys(map(name_of, genes_of(record))) for record in records]
    apart: set[str] = set()
    for names in listed:
        first: dict[str, str] = {}
        apart.update(
            key_of[n] for n in names if n in key_of and first.setdefault(key_of[n], n) != n
        )
    spelling: dict[str, str] = {}
    new_names = {}
    for name in (name for names in listed for name in names if name in key_of):
        key = gene_key(name) if key_of[name] in apart else key_of[name]
        if key not in apart:
            new_names[name] = spelling.setdefault(key, name)
    return [_renamed(record, new_names) for record in records]


def _without_piece_marks(record: Record, key_of: Mapping[str, str]) -> Record:
    """Pieces become copies of their gene, if another genome has that gene whole."""
    names = set(map(name_of, genes_of(record)))
    whole = {key: name for name, key in sorted(key_of.items())}
    new_names = {}
    for piece in filter(None, map(_PIECE.fullmatch, names)):
        # The parts of a trans-spliced gene are numbered too, but from 1.
        is_of_mitos = "-" in piece[2] or f"{piece[1]}_0" in names
        if is_of_mitos and (key := _key(piece[1], is_animal=True)) in whole:
            new_names[piece[0]] = piece[1] if piece[1] in key_of else whole[key]
    return _renamed(record, new_names)


def _with_families(records: Sequence[Record], notify: Notify) -> list[Record]:
    """An animal's two leucine and two serine tRNAs, named after their codons where they must be
    to match those of the other genomes."""
    genomes = [_Isoacceptors(record) for record in records]
    numberings = {genome.numbering for genome in genomes if genome.numbered}
    known = {pair for genome in genomes for pair in genome.neighbours(genome.stated)}
    if not known and len(numberings) < 2 and not (numberings and any(g.open for g in genomes)):
        return list(records)  # they all number them alike, or none tells them apart
    by_digits = [genome.by_digits(known) for genome in genomes]
    for genome, choice in zip(genomes, by_digits, strict=True):
        known |= set(genome.neighbours(choice))
    by_neighbours = [genome.by_neighbours(known) for genome in genomes]

    def told(choices: list[Choice]) -> str:
        pairs = zip(genomes, choices, strict=True)
        return some_of([genome.described(choice) for genome, choice in pairs if choice])

    if text := told(by_digits):
        notify(
            "Programs disagree on the digits of the leucine and serine tRNAs, which were read "
            f"thus: {text}. If that is wrong, write their codons in the file, as in trnL_UUR."
        )
    if text := told(by_neighbours):
        notify(f"Some tRNAs were told apart by their neighbours in the other genomes: {text}.")
    choices = zip(genomes, by_digits, by_neighbours, strict=True)
    return [genome.with_names(first | second) for genome, first, second in choices]


class _Isoacceptors:
    """The leucine and serine tRNAs of one genome, by their places in its order."""

    def __init__(self, record: Record) -> None:
        self._record = record
        self._genes = genes_of(record)
        names = (listed_trna(name_of(gene), is_animal=True) for gene in self._genes)
        self._trnas = {place: name for place, name in enumerate(names) if name[:4] in _FAMILIES}
        self.stated = {place: name for place, name in self._trnas.items() if name in _EVERY_FAMILY}
        # Beside a tRNA-Leu, MitoFinder's tRNA-Leu2 is only the second that it found.
        unnumbered = {name[:4] for name in self._trnas.values() if name.endswith(UNKNOWN)}
        others = [place for place in self._trnas if place not in self.stated]
        self.open = [place for place in others if self._trnas[place][:4] in unnumbered]
        self.numbered = [place for place in others if place not in self.open]
        written = (name_of(self._genes[place]) for place in self.numbered)
        self.numbering = "RefSeq" if any(map(_AS_IN_REFSEQ.fullmatch, written)) else "MITOS"

    def by_digits(self, known: set[tuple[str, Neighbour]]) -> Choice:
        """By the numbering that their spelling suggests, unless the other fits better for both
        amino acids. One pair alone may really have changed places."""
        usual, other = (self._numbered_as(step) for step in (1, -1))
        if self.numbering == "RefSeq":
            usual, other = other, usual

        def fit(choice: Choice, stem: str) -> int:
            return self._fit({p: name for p, name in choice.items() if name[:4] == stem}, known)

        is_other = all(fit(other, stem) > fit(usual, stem) for stem in _FAMILIES)
        return other if is_other else usual

    def by_neighbours(self, known: set[tuple[str, Neighbour]]) -> Choice:
        """For those without a codon or a digit, the families that fit best, if there is no tie."""
        chosen: Choice = {}
        for stem, families in _FAMILIES.items():
            places = [place for place in self.open if self._trnas[place][:4] == stem]
            free = [family for family in families if family not in self.stated.values()]
            choices = [dict(zip(places, p, strict=True)) for p in permutations(free, len(places))]
            fits = list(map(partial(self._fit, known=known), choices))
            if any(fits) and fits.count(max(fits)) == 1:
                chosen |= choices[fits.index(max(fits))]
        return chosen

    def neighbours(self, choice: Choice) -> Iterator[tuple[str, Neighbour]]:
        for place, family in choice.items():
            step = -1 if self._genes[place].startswith("-") else 1
            for side, other in (("before", place - step), ("after", place + step)):
                other %= len(self._genes)
                name = name_of(self._genes[other])
                key = self._trnas[other][:4] if other in self._trnas else _key(name, is_animal=True)
                if name != UNNAMED:
                    yield family, (side, key)

    def described(self, choice: Choice) -> str:
        changes = (f"{name_of(self._genes[place])} as {name}" for place, name in choice.items())
        return f"{self._record.name} ({', '.join(changes)})"

    def with_names(self, choice: Choice) -> Record:
        genes = list(self._genes)
        for place, name in choice.items():
            genes[place] = f"-{name}" if genes[place].startswith("-") else name
        return _with_genes(self._record, genes)

    def _numbered_as(self, step: int) -> Choice:
        names = {place: self._trnas[place] for place in self.numbered}
        return {p: _FAMILIES[name[:4]][::step][int(name[4]) - 1] for p, name in names.items()}

    def _fit(self, choice: Choice, known: set[tuple[str, Neighbour]]) -> int:
        return len(known.intersection(self.neighbours(choice)))


def _renamed(record: Record, new_names: Mapping[str, str]) -> Record:
    def renamed(gene: str) -> str:
        if gene.startswith("-"):
            return "-" + new_names.get(gene[1:], gene[1:])
        return new_names.get(gene, gene)

    return _with_genes(record, list(map(renamed, genes_of(record))))


def _with_genes(record: Record, genes: Sequence[str]) -> Record:
    """`genes` are those of all its chromosomes, one after the other."""
    chromosomes = []
    start = 0
    for chromosome in record.chromosomes:
        end = start + len(chromosome.genes)
        chromosomes.append(replace(chromosome, genes=tuple(genes[start:end])))
        start = end
    return replace(record, chromosomes=tuple(chromosomes))
