"""The formats that file endings stand for, so that no result is written under a misleading name.

An ending that is not listed here, such as .txt or .out, suits any format.
"""

FASTA_ENDINGS = ".fasta", ".fa", ".fas", ".afa", ".fna", ".faa", ".ffn", ".fsa", ".mfa"
CLUSTAL_ENDINGS = ".aln", ".clustal", ".clw"
NEWICK_ENDINGS = ".nwk", ".newick", ".nhx", ".treefile", ".dnd"
TREE_ENDINGS = ".tre", ".tree"  # of Newick and of NEXUS alike
NEXUS_ENDINGS = ".nex", ".nexus", ".nxs"
PHYLIP_ENDINGS = ".phy", ".phylip"

_WORKBOOK = "a workbook"
_PICTURE = "a picture"
_ARCHIVE = "an archive"
# Each format is named as it stands in a message.
_ENDINGS_OF_FORMAT = {
    "FASTA": FASTA_ENDINGS,
    "a Clustal alignment": CLUSTAL_ENDINGS,
    "a Newick tree": NEWICK_ENDINGS,
    "a tree": TREE_ENDINGS,
    "NEXUS": NEXUS_ENDINGS,
    "PHYLIP": PHYLIP_ENDINGS,
    "XML": (".xml", ".phyloxml"),
    "NeXML": (".nexml",),
    "JSON": (".json",),
    "YAML": (".yaml", ".yml"),
    "a tab-separated table": (".tsv",),
    "a comma-separated table": (".csv",),
    "FASTQ": (".fastq", ".fq"),
    "an annotated record": (".gb", ".gbk", ".gbff", ".genbank", ".embl"),
    "a Stockholm alignment": (".sto", ".sth", ".stk", ".stockholm"),
    "an MSF alignment": (".msf",),
    "a MAF alignment": (".maf",),
    "a MEGA file": (".meg", ".mega", ".mts", ".mtsx", ".mas", ".masx"),
    "mapped reads": (".sam", ".bam", ".cram", ".paf"),
    "CIGAR strings": (".cigar",),
    "variants": (".vcf", ".bcf"),
    "placements": (".jplace",),
    "BED": (".bed",),
    "GFF": (".gff", ".gff3"),
    "GTF": (".gtf",),
    "weight matrices": (".jaspar", ".transfac", ".meme", ".pfm"),
    "a Sanger trace": (".ab1", ".abi", ".scf"),
    "a QIIME 2 artifact": (".qza", ".qzv"),
    "a BIOM table": (".biom",),
    "a binary data file": (
        ".rds", ".rda", ".rdata", ".npy", ".npz", ".pkl", ".pickle", ".h5", ".hdf5", ".parquet",
        ".feather", ".sqlite",
    ),
    "a document": (".docx", ".doc", ".odt", ".rtf", ".pptx", ".ppt", ".pages", ".html", ".htm"),
    "a transdist project": (".transdist",),
    "a transdist bit stream": (".tdbits",),
    _WORKBOOK: (".xlsx", ".xls", ".xlsm", ".xlsb", ".ods", ".numbers"),
    _PICTURE: (
        ".pdf", ".svg", ".svgz", ".png", ".tiff", ".tif", ".jpg", ".jpeg", ".gif", ".bmp", ".webp",
        ".eps", ".ps", ".emf",
    ),
    _ARCHIVE: (
        ".zip", ".tar", ".tgz", ".tbz2", ".txz", ".7z", ".rar", ".zst", ".bgz", ".lz4", ".lzma",
        ".gzip", ".gz", ".bz2", ".xz",
    ),
}  # fmt: skip
_FORMAT_OF_ENDING = {
    ending: expected_format
    for expected_format, endings in _ENDINGS_OF_FORMAT.items()
    for ending in endings
}


def promises_a_format(ending: str) -> bool:
    """Say whether an ending, such as ".nwk", makes people and programs expect a certain format."""
    return ending in _FORMAT_OF_ENDING


def refusal(ending: str, subject: str, usual_endings: list[str], *, is_text: bool) -> str:
    """Return the message for a result that cannot be written to a file with this ending.

    `subject` names the result, as in "a tree", and `usual_endings` are those that it can have.
    """
    expected_format = _FORMAT_OF_ENDING[ending]
    *others, last = usual_endings
    cause = f"{ending} stands for {expected_format}, but {subject} cannot be written as that"
    choices = f"{', '.join(others)} or {last}" if others else last
    remedy = f"end the name in {choices}"
    if expected_format == _WORKBOOK and ".csv" in usual_endings:
        remedy += " (Excel opens .csv)"
    elif expected_format == _ARCHIVE and is_text:
        remedy += ", and add .gz, .bz2 or .xz to compress it"
    elif expected_format == _PICTURE and is_text:
        cause = f"{ending} stands for {expected_format}, but {subject} is text here"
        remedy += ", or ask for a figure"
    return f"{cause}; {remedy}"
