"""The organism that a FASTA header names, in the ways that the large databases write it."""

import re

from ...sequences._record import Record
from .._lineages import delimiter_in, organism_among, taxa_in

_TAGGED = re.compile(r"\[organism=([^\]]+)\]", re.IGNORECASE)  # "[organism=Bacillus subtilis]"
# A lineage with ranks, up to a bar, a tab or a tag: "k__Bacteria; p__Firmicutes; ..." in
# Greengenes, GTDB, UNITE and EUKARYOME, or SINTAX's "d:Bacteria,p:Firmicutes,..." after "tax=". A
# name in brackets, as "g__[Clostridium]", is part of it.
_RANKED = re.compile(
    r"(?:(?<![A-Za-z])[dkpcofg]__[^;|]{0,200}; ?[a-z]__|(?<=tax=)[a-z]:)"
    r"[^|\[\t]*+(?:\[\w+\][^|\[\t]*+)*"
)
_BOLD_ID = re.compile(r"[A-Z][A-Z\d]{2,}-\d\d|BOLD:\w+")  # "GBMIN1234-13" or "BOLD:AAA1234"
# A gene where BOLD would have the species: "COI-5P", "ITS2" or "16S".
_MARKER = re.compile(r"COI\S*|ITS\d?|rbcL\S*|matK|\d+S\S*|CYTB|trnH\S*")
_UNITE_HYPOTHESIS = re.compile(r"_SH\d+\.\d+FU$")  # "_SH1234567.08FU"
_TAXON_NUMBER = re.compile(r"_\d+$")  # "_9606"
_GENUS = re.compile("[A-Z][a-z]+")  # "Bacillus"
_DOMAINS = {"Archaea", "Bacteria", "Eukaryota"}
_SILVA_RANKS = 7  # from the domain to the species
_LONGEST_BEFORE_LINEAGE = 300  # characters that are searched for a species
_MOST_FIELDS = 30  # between bars
# After any prefix such as "UNVERIFIED: ", a line for each of these: "uncultured marine bacterium";
# "Bacillus subtilis", "Bacillus sp." or "Candidatus Pelagibacter ubique"; and "E. coli".
_SPECIES = re.compile(
    r"(?:(?:UNVERIFIED|PREDICTED|MAG|TPA)\w*: )?("
    r"[Uu]ncultured(?: [\w-]+){0,3}? (?:bacterium|archaeon|eukaryote|fungus|organism|sp\.)"
    r"|(?:Candidatus )?\[?[A-Z][a-z]+\]? (?:sp\.|(?:cf\. |aff\. )?[a-z][a-z-]{2,})"
    r"|[A-Z]\. ?[a-z]{3,})(?!\w)"
)
# Words that make a capitalised phrase a remark, as "Partial sequence", and no genus and species.
_NO_SPECIES = re.compile(
    r"(?i)\b(gene|partial|complete|ribosomal|sequence|from|for|and|the|with|sample|read|isolate|"
    r"strain|clone|contig|consensus|forward|reverse|primer|colony|culture|region|unknown)s?\b"
)


def organism_of(record: Record) -> str:
    """Return the organism from the annotation, the header, or a name such as Escherichia_coli."""
    header = f"{record.name} {record.description}".strip()
    organism = (
        record.organism
        or organism_in_header(header, record.description)
        or organism_in(record.name.replace("_", " "))
    )
    # SILVA gives the genus even of an uncultured bacterium, as the last rank but one.
    ranks = record.description.split(";")
    if organism[:1].islower() and len(ranks) == _SILVA_RANKS and _GENUS.fullmatch(ranks[-2]):
        return f"{ranks[-2]} ({organism})"
    return organism


def organism_in_header(header: str, description: str) -> str:
    """Return the organism of a whole header, of which `description` is the end.

    Fields that bars part may run on from the identifier into the description.
    """
    return _organism_between_bars(header) or organism_in(description) or organism_in(header)


def organism_in(description: str) -> str:
    """Return the organism that a description names, or "" if it names none."""
    if tagged := _TAGGED.search(description):
        return tagged[1].strip()
    if ranked := _RANKED.search(description):
        return _organism_of_ranked_lineage(ranked[0], before=description[: ranked.start()])
    if "root_1;" in description:  # MIDORI ends each name with its number at NCBI
        return _TAXON_NUMBER.sub("", description.rpartition(";")[2].strip())
    before_tab, _, after_tab = description.partition("\t")
    if before_tab.count(";") >= 3 and ";" in before_tab.split(" ")[0]:  # SILVA's lineage ends in it
        return organism_among(taxa_in(before_tab))
    species = _SPECIES.match(before_tab)
    if species and not _NO_SPECIES.search(species[1]):
        return species[1]
    if after_tab.count(";") >= 3 and "=" not in after_tab:
        return organism_among(taxa_in(after_tab))
    return ""


def _organism_of_ranked_lineage(lineage: str, before: str) -> str:
    """Return a lineage's species; or else one in the text `before` it, or else its lowest taxon."""
    if "__" not in lineage:  # SINTAX's ends at a semicolon
        lineage = lineage.partition(";")[0]
    taxa = [taxon for taxon in taxa_in(lineage, delimiter_in(lineage)) if taxon.rank]
    has_species = any(taxon.name for taxon in taxa if taxon.rank == "species")
    if not has_species and (named_before := organism_in(before[:_LONGEST_BEFORE_LINEAGE])):
        return named_before
    # UNITE once joined its species hypothesis to the name.
    return _UNITE_HYPOTHESIS.sub("", organism_among(taxa))


def _organism_between_bars(header: str) -> str:
    """Return the organism in a header of BOLD or PR2, or any that has a species between bars."""
    if "|" not in header or _RANKED.search(header) or _TAGGED.search(header):
        return ""
    identifier, *fields = (field.strip() for field in header.split("|", _MOST_FIELDS))
    if _DOMAINS.intersection(fields[:-3]):  # a lineage with a field for each rank
        return organism_among(taxa_in("|".join(fields), "|"))
    if fields[-1].count(",") >= 4 and ", " not in fields[-1]:  # a lineage in the last field
        return organism_among(taxa_in(fields[-1], ","))
    for field in fields:
        with_blanks = field.replace("_", " ")
        if _SPECIES.fullmatch(with_blanks) and not _NO_SPECIES.search(with_blanks):
            return field
    is_bold = _BOLD_ID.fullmatch(identifier.rpartition(" ")[2]) and not _MARKER.fullmatch(fields[0])
    return fields[0] if is_bold else ""
