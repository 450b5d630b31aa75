"""Whether the header of a sequence says that it is circular."""

import re

from ._record import Record

# The fields of NCBI, MitoZ and Bakta; of Unicycler, Canu, metaMDBG, myloasm and the pipelines
# around Flye; and of SPAdes, Raven and NextDenovo.
_FIELD = re.compile(
    r"(?i)(topology|type|shape) ?[=:_] ?[\"']?circular"
    r"|circ(ular(i[sz]ed)?)?( ?[=:] ?[\"']?(true|t|yes|y|1)|[_-](true|yes))(?![a-z\d])"
    r"|\bXO:i:1\b|\btype:s:loop\b"
)
# Fields and words that say that it is linear, or that leave it in doubt.
_DENIAL = re.compile(
    r"(?i)(topology|type|shape) ?[=:_] ?[\"']?linear"
    r"|circ(ular(i[sz]ed)?)?[ =:_\"'-]+(false|f|no|n|possibly|unknown)(?![a-z\d])|circular ?[=:] ?0"
    r"|(?<![a-z])(non|not|no|un)[ _-]?circular"
)
_OTHER_NOUN = r" (?!(mito)?genome|chromosome|plasmid|contig|molecule|sequence|dna)[a-z]+\b(?!=)"
# GetOrganelle's "(circular)" and people's own words, but not "circular bacteriocin". The name of a
# circular contig ends in c in hifiasm and miniasm, and in _Circ in SKESA. MEGAHIT has a flag.
_HINT = re.compile(
    rf"(?i:(?<![a-z])circular(i[sz]ed)?(?![a-z]|{_OTHER_NOUN}))"
    r"|(?<![a-z])[acpu]tg\d{6}c(?![a-z\d])|\d_Circ\b|\bflag=3 multi="
)


def is_called_circular(record: Record) -> bool:
    """Say whether the header calls the sequence circular, in a field or otherwise."""
    header = _header(record)
    return bool(_FIELD.search(header) or _HINT.search(header)) and not _DENIAL.search(header)


def has_circular_field(record: Record) -> bool:
    """Say whether the header calls it circular beyond doubt, as with topology=circular."""
    return is_called_circular(record) and bool(_FIELD.search(_header(record)))


def _header(record: Record) -> str:
    return f"{record.name} {record.description}"
