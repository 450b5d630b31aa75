"""Sequences as FASTA."""


def fasta_text(name: str, description: str, residues: str) -> str:
    header = f"{name} {description}".rstrip()
    return f">{header}\n{residues}\n"
