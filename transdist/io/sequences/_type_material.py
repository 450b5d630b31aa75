"""Whether a record's words make it a type strain or a name-bearing type.

The kinds are those of INSDC's vocabulary for /type_material (Federhen 2015). A paratype, a
duplicate such as an isotype, a pathotype strain and a reference strain bear no species' name.
"""

import re

_NAME_BEARING = r"(?:holo|lecto|neo|epi|syn|hapant?o)type"  # "holotype" or "syntype"
# "paratype", "isolectotype", "type strain of pathovar" or "reference strain".
_NOT_NAME_BEARING = (
    r"(?:(?:iso)?para(?:lecto)?|iso(?:lecto|neo|epi|syn)?|allo|topo|(?:neo)?patho)-?type"
    r"|type strain (?:of|for) (?:the )?(?:pathovar|pv\.)|reference (?:strain|material)"
)
_CULTURE = r"(?:ex[- ]?|culture (?:from|of) (?:the )?)"  # "ex-" or "culture from the "
# "type strain", "(holotype)", "ex-type culture", "neotype of Xus yus" or "(T)". A kind that bears
# no name, as in "ex-paratype", matches too, and is the group `other`.
_STATEMENT = re.compile(
    rf"(?i:\(?(?<![\w-])(?:{_CULTURE}?(?P<other>{_NOT_NAME_BEARING})"
    rf"|(?:{_CULTURE}?{_NAME_BEARING}|{_CULTURE}type)(?: strain| culture| material)?"
    r"|type (?:strain|material|specimen))\b(?-i: of [A-Z][a-z]+ [a-z]+)?[):]?)|\(T\)"
)
# After these, the words deny the type, mean another "type", or are about a relative's:
# "not the ", "wild " or "similar to the ".
_NO_CLAIM_BEFORE = re.compile(
    r"(?i)\b(wild|mating|sequence|phage|non|not|no|to|with|than|as the|near)( an?| the)? $"
)
_LONGEST_DENIAL = 20  # characters before a statement that are searched for those
# ": no" or "=false", but not the " no. 5" that numbers a strain.
_NO_CLAIM_AFTER = re.compile(r"(?i)[ :=]*(no|false)\b(?!\.? ?\d)")
# RefSeq says "from TYPE material" of paratypes too.
_OF_ANY_KIND = "TYPE material"


def split_type(text: str) -> tuple[str, bool]:
    """Return the text without its statement that this is the type, and whether it has one.

    The first kind that it names decides, as in "paratype; the holotype is lost".
    """
    claims = list(filter(_is_claim, _STATEMENT.finditer(text)))
    is_type = bool(claims) and not claims[0]["other"]
    if is_type:
        for claim in reversed(claims):  # from the end, so that the positions stay true
            if not claim["other"]:
                text = f"{text[: claim.start()]} {text[claim.end() :]}"
    return " ".join(text.split()), is_type


def is_type_status(text: str) -> bool:
    """Say whether a text starts with a kind of type material, name-bearing or not."""
    return bool(_STATEMENT.match(text))


def _is_claim(statement: re.Match[str]) -> bool:
    """Say whether the words around a statement leave it one about this record."""
    if statement[0] == "(T)":
        return True
    text = statement.string
    before = text[max(0, statement.start() - _LONGEST_DENIAL) : statement.start()]
    if _NO_CLAIM_BEFORE.search(before) or _NO_CLAIM_AFTER.match(text, statement.end()):
        return False
    return not (statement[0] == _OF_ANY_KIND and before.endswith("from "))
