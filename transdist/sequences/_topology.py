"""Whether the header of a sequence says that it is circular."""

import re

from ._record import Record

# The fields of NCBI, MitoZ and Bakta; of Unicycler, Canu, metaMDBG, myloasm and the pipelines
# around Flye; and of SPAdes, Raven and NextDenovo.
_CIRCULAR_FIELD = re.compile(
    # topology=circular, type_circular
    r"(?i)(topology|type|shape) ?[=:_] ?[\"']?circular"
    # circular=true, suggestCircular=yes, circular-yes
    r"|circ(ular(i[sz]ed)?)?( ?[=:] ?[\"']?(true|t|yes|y|1)|[_-](true|yes))(?![a-z\d])"
    # Tags in the style of SAM and GFA.
    r"|\bXO:i:1\b|\btype:s:loop\b"
)
# Fields and words that say that it is linear, or that leave it in doubt.
_DENIAL = re.compile(
    # topology=linear
    r"(?i)(topology|type|shape) ?[=:_] ?[\"']?linear"
    # circular=false, circular-possibly, circular=0
    r"|circ(ular(i[sz]ed)?)?[ =:_\"'-]+(false|f|no|n|possibly|unknown)(?![a-z\d])|circular ?[=:] ?0"
    # non-circular, not circular
    r"|(?<![a-z])(non|not|no|un)[ _-]?circular"
)
# A word after "circular" that is neither a molecule of DNA nor the key of another field.
_OTHER_NOUN = r" (?!(mito)?genome|chromosome|plasmid|contig|molecule|sequence|dna)[a-z]+\b(?!=)"
# Signs that are less sure than a field.
_CIRCULAR_HINT = re.compile(
    # GetOrganelle's "(circular)" and people's own words, but not "circular bacteriocin".
    rf"(?i:(?<![a-z])circular(i[sz]ed)?(?![a-z]|{_OTHER_NOUN}))"
    r"|(?<![a-z])[acpu]tg\d{6}c(?![a-z\d])"  # the last c of ptg000001c, in hifiasm and miniasm
    r"|\d_Circ\b"  # SKESA
    r"|\bflag=3 multi="  # MEGAHIT
)


def is_called_circular(record: Record) -> bool:
    """Say whether the header calls the sequence circular, in a field or otherwise."""
    header = _header(record)
    return bool(
        _CIRCULAR_FIELD.search(header) or _CIRCULAR_HINT.search(header)
    ) and not _DENIAL.search(header)


def has_circular_field(record: Record) -> bool:
    """Say whether the header calls it circular beyond doubt, as with topology=circular."""
    return is_called_circular(record) and bool(_CIRCULAR_FIELD.search(_header(record)))


def _header(record: Record) -> str:
    return f"{record.name} {record.description}"
