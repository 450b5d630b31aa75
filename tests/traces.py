"""Made-up Sanger traces, written to the ABIF specification."""

import random
import struct
from pathlib import Path

import numpy as np

from tests.synthetic import dna, reverse_complement

SPACING = 12


def abif(tags):
    """Each tag is (name, number, type, bytes of an element, data)."""
    data = b""
    directory = b""
    for name, number, kind, size, value in tags:
        entry = struct.pack(">4sI2H2I", name, number, kind, size, len(value) // size, len(value))
        place = value.ljust(4, b"\0") if len(value) <= 4 else struct.pack(">I", 128 + len(data))
        directory += entry + place + bytes(4)
        data += value if len(value) > 4 else b""
    header = struct.pack(
        ">4sH4sI2H3I",
        b"ABIF",
        101,
        b"tdir",
        1,
        1023,
        28,
        len(tags),
        len(directory),
        128 + len(data),
    )
    return header.ljust(128, b"\0") + data + directory


def trace(bases, qualities=None, *, second=None, signal=True, sample=b"4711", more=()):
    """`second` gives some places a second peak: its base, and its share of the first."""
    qualities = [50] * len(bases) if qualities is None else qualities
    tags = [
        (b"PBAS", 2, 2, 1, bases.encode()),
        (b"PCON", 2, 2, 1, bytes(qualities)),
        (b"SMPL", 1, 18, 1, bytes([len(sample)]) + sample),
        *more,
    ]
    if signal:
        peaks = SPACING * (1 + np.arange(len(bases)))
        spikes = {base: np.zeros(peaks[-1] + SPACING) for base in "GATCN"}
        for place, base in enumerate(bases):
            spikes[base if base in "ACGT" else "N"][peaks[place]] = 1000
        for place, (base, share) in (second or {}).items():
            spikes[base][peaks[place] + 1] = 1000 * share
        bell = np.exp(-((np.arange(-10, 11) / 3.5) ** 2))
        for number, base in enumerate("GATC", 9):
            channel = np.convolve(spikes[base], bell, "same").astype(">i2")
            tags.append((b"DATA", number, 4, 2, channel.tobytes()))
        tags += [(b"FWO_", 1, 2, 1, b"GATC"), (b"PLOC", 2, 4, 2, peaks.astype(">i2").tobytes())]
    return abif(tags)


def with_poor_ends(chance, bases, before=25, after=60):
    """The bases between stretches of wrong calls, and the qualities of all."""
    qualities = [
        chance.randint(*span)
        for span, size in (((2, 10), before), ((40, 60), len(bases)), ((2, 10), after))
        for _ in range(size)
    ]
    return dna(chance, before, "ACGTN") + bases + dna(chance, after, "ACGTN"), qualities


def write_pair(folder, name, gene, length=900, seed=0, **options):
    """A forward and a reverse read, each with `length` good bases."""
    chance = random.Random(f"{name}{seed}")
    Path(folder).mkdir(exist_ok=True)
    for primer, strand in (("27F", gene), ("1492R", reverse_complement(gene))):
        content = trace(*with_poor_ends(chance, strand[:length]), **options)
        Path(folder, f"{name}_{primer}.ab1").write_bytes(content)


def fastq(name, bases, qualities=None):
    qualities = [50] * len(bases) if qualities is None else qualities
    return f"@{name}\n{bases}\n+\n{''.join(chr(33 + quality) for quality in qualities)}\n"


def phd(name, bases, qualities):
    calls = enumerate(zip(bases.lower(), qualities, strict=True), 1)
    lines = "".join(f"{base} {quality} {SPACING * place}\n" for place, (base, quality) in calls)
    return (
        f"BEGIN_SEQUENCE {name}\n\nBEGIN_COMMENT\n\nCHROMAT_FILE: {name}\nTRIM: -1 -1 0.0500\n\n"
        f"END_COMMENT\n\nBEGIN_DNA\n{lines}END_DNA\n\nEND_SEQUENCE\n"
    )


def changed(bases, places):
    """With a transversion at each of these places."""
    letters = list(bases)
    for place in places:
        letters[place] = {"A": "C", "C": "A", "G": "T", "T": "G"}[letters[place]]
    return "".join(letters)
