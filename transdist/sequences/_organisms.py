"""The organism that a FASTA header names, in the ways that the large databases write it."""

import re

_TAGGED = re.compile(r"\[organism=([^\]]+)\]", re.IGNORECASE)
_BINOMIAL = re.compile(
    r"(?:(?:UNVERIFIED|PREDICTED|MAG|TPA\w*): )?"
    r"((?:Candidatus |[Uu]ncultured )?\[?[A-Z][a-z]+\]? (?:sp\.|[a-z][a-z-]{2,})"
    r"|[Uu]ncultured [a-z]+|[A-Z]\. ?[a-z]{3,})(?![\w])"
)
_NOT_A_SPECIES = re.compile(r" (gene|partial|complete|ribosomal|sequence|from|for|and|sample)$")


def organism_in(description: str) -> str:
    """Empty if it names none."""
    if tagged := _TAGGED.search(description):
        return tagged[1].strip()
    first = description.split("\t")[0]
    if first.count(";") >= 3 and ";" in first.split(" ")[0]:  # SILVA's lineage ends in it
        last = first.rstrip("; ").rpartition(";")[2].strip()
        return "" if "__" in last else last
    found = _BINOMIAL.match(first)
    return found[1] if found and not _NOT_A_SPECIES.search(found[1]) else ""
