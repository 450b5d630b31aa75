"""The many spellings of a gene's name in annotated records, reduced to one."""

import re
from functools import lru_cache

_ROMAN = {"i": "1", "ii": "2", "iii": "3", "iv": "4", "ivl": "4l", "v": "5", "vi": "6"}
# Each is matched against a whole name, in lower case and without blanks or punctuation.
_NUMBERED_GENES = {
    "cox": r"(?:mt)?cox?(i{1,3}|[123])"
    r"|cytochromec?ox[iy]dasec?(?:subunit|polypeptide)?(i{1,3}|[123])",
    # In a plastid, subunit I is a letter, so that is not taken for 1.
    "nad": r"(?:mt)?n(?:d|ad|adh)([1-79]|4l)|nadh(?:dehydrogenase|ubiquinoneoxidoreductase)"
    r"(?:subunit|chain)?([1-79]|4l|iii?|ivl?|vi?)",
    "atp": r"(?:mt)?atp(?:ase|synthase)?(?:f[0o])?(?:subunit)?([689])",
    "its": r"(?:its|internaltranscribedspacer(?:its)?)(i{1,2}|[12])(?:its[12])?",
}
# The other names of each gene, matched in the same way.
_SYNONYMS = {
    "cytb": r"(mt)?(cob|cyb|cytb)|(apo)?cytochromeb",
    "rbcl": r"ribulose(15)?(bis|bi|di)phosphatecarboxylase(oxygenase)?large(subunit|chain)"
    r"|rubiscolarge(subunit|chain)",
    "matk": r"maturasek",
    "rpob": r"(dnadirected)?rnapolymerase(subunitbeta|beta(subunit|chain))",
    "gyrb": r"(dna)?gyrase(subunitb|bsubunit)|dnatopoisomeraseatphydrolyzingsubunitb",
    "reca": r"recombinase(rec)?a",
    "groel": r"grol|hsp60|cpn60|chaperonin(groel|60)|60kdachaperonin",
    "tef1": r"t?ef1(a|alpha)|(translation)?elongationfactor(t?ef)?1alpha",
    "rpb1": r"(dna(directed|dependent))?rnapolymeraseii(largestsubunit|subunit(rpb)?1)",
    "rpb2": r"(dna(directed|dependent))?rnapolymeraseii(secondlargestsubunit|subunit(rpb)?2)",
    "tub2": r"bena|betatubulin|btub",
    "dloop": r"controlregion",
}
_USUAL_NAMES = {name.lower(): name for name in ("rbcL", "matK", "rpoB", "gyrB", "recA", "groEL")}
# The nuclear large subunit is called by three sizes, depending on the group of organisms.
_SAME_SIZE = {"25S": "28S", "26S": "28S", "17S": "18S"}


@lru_cache(maxsize=1 << 16)
def gene_key(name: str) -> str:
    """Return a key that is the same for all the names of a gene.

    COII, COX2, CO2 and "cytochrome c oxidase subunit II" share one. A prime is kept, since the
    subunits beta and beta' are of different genes.
    """
    name = re.sub(r"\s(gene|cds)$", "", name.strip().casefold())
    full_name, _, symbol = name.partition(" (")  # as in "cytochrome b (cytb)"
    if symbol.endswith(")") and "(" not in symbol and gene_key(full_name) == gene_key(symbol):
        return gene_key(full_name)
    plain = re.sub(r"[\s_,/()\-]", "", name)
    for stem, pattern in _NUMBERED_GENES.items():
        if match := re.fullmatch(pattern, plain):
            number = match[match.lastindex or 0]  # from the one group that took part
            return stem + _ROMAN.get(number, number)
    for key, pattern in _SYNONYMS.items():
        if re.fullmatch(pattern, plain):
            return key
    return plain


def usual_size(size: str) -> str:
    """Return the size by which an rRNA is usually called, such as 28S for 26S."""
    return _SAME_SIZE.get(size.upper(), size.upper())


def usual_name(key: str) -> str:
    """Return how a gene order shows a gene that has several names, or "" for any other."""
    if re.fullmatch(r"cox[123]|nad(\d|4l)|atp[689]|cytb", key):
        return key.upper().replace("NAD", "ND")
    return _USUAL_NAMES.get(key, "")
