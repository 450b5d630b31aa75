"""What the ending of a file's name promises. Any other, such as .txt or .out, promises nothing."""

FASTA_ENDINGS = ".fasta", ".fa", ".fas", ".afa", ".fna", ".faa", ".ffn", ".fsa", ".mfa"
CLUSTAL_ENDINGS = ".aln", ".clustal", ".clw"
NEWICK_ENDINGS = ".nwk", ".newick", ".nhx", ".treefile", ".dnd"
TREE_ENDINGS = ".tre", ".tree"  # of Newick and of NEXUS alike
NEXUS_ENDINGS = ".nex", ".nexus", ".nxs"
PHYLIP_ENDINGS = ".phy", ".phylip"

_WORKBOOK = "a workbook"
_PICTURE = "a picture"
_ARCHIVE = "an archive"
_PROMISES = {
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
_PROMISE_OF = {ending: promise for promise, endings in _PROMISES.items() for ending in endings}


def promises_a_format(ending: str) -> bool:
    """Say whether an ending, such as ".nwk", makes people and programs expect a certain format."""
    return ending in _PROMISE_OF


def refusal(ending: str, subject: str, usual_endings: list[str], *, is_text: bool) -> str:
    """Say why the `subject`, such as "a tree", cannot have this ending, and what to do instead."""
    promise = _PROMISE_OF[ending]
    *others, last = usual_endings
    cause = f"{ending} stands for {promise}, but {subject} cannot be written as that"
    choices = f"{', '.join(others)} or {last}" if others else last
    remedy = f"end the name in {choices}"
    if promise == _WORKBOOK and ".csv" in usual_endings:
        remedy += " (Excel opens .csv)"
    elif promise == _ARCHIVE and is_text:
        remedy += ", and add .gz, .bz2 or .xz to compress it"
    elif promise == _PICTURE and is_text:
        cause = f"{ending} stands for {promise}, but {subject} is text here"
        remedy += ", or ask for a figure"
    return f"{cause}; {remedy}"
