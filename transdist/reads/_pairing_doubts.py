"""Doubts about a pairing: reads that were joined into one sample, but may be of two specimens.

Mates often differ in more than their primers, as IsoA_27F_A01 and IsoA_1492R_B01 do in their wells.
That raises no doubt if the rest of the plate shows that such a word varies from read to read. Words
are compared by their `Slot`, which is where they stand in a name.
"""

from collections import defaultdict
from collections.abc import Sequence

from ._grouping import Group, Slot, differing_words, has_both_directions, is_gene, words_by_slot
from ._names import (
    LONG_ORDER_NUMBER,
    ORDER_NUMBER,
    RERUN,
    TWO_DIGIT_WELL,
    ZERO_PADDED_WELL,
    ParsedName,
    direction_of,
    is_usual_for_16s,
    position_in,
)

_SHORTEST_ORDER_NUMBER = 5  # digits; fewer are as often those of a strain


class PairingDoubts:
    """Judges the pairing of each sample, by how the names vary over the whole plate.

    `groups` has the indices of each sample's reads, and `parsed` the name of each read.
    """

    def __init__(self, groups: Sequence[Group], parsed: Sequence[ParsedName]) -> None:
        self._samples = [[parsed[number] for number in group] for group in groups]
        self._plate_has_wells = any(
            ZERO_PADDED_WELL.fullmatch(word.text)
            for name in parsed
            for word in (*name.head, *name.tail)
        )
        # For each slot, the samples whose reads have different words there.
        self._samples_differing_in = defaultdict[Slot, set[int]](set)
        # For each slot, the samples that have mates, and the same word there in every read.
        self._samples_agreeing_in = defaultdict[Slot, set[int]](set)
        # The words that the reads of each primer have in a slot in which their sample differs.
        self._words_by_slot_and_primer = defaultdict[tuple[Slot, str], set[str]](set)
        self._samples_by_primer = defaultdict[str, set[int]](set)
        for number, reads in enumerate(self._samples):
            self._tally(number, reads)

    def _tally(self, sample: int, reads: Sequence[ParsedName]) -> None:
        differing_slots = {slot for slot, _ in differing_words(reads)}
        has_mates = has_both_directions(reads)
        for read in reads:
            self._samples_by_primer[read.primer_key].add(sample)
            for slot, text in words_by_slot(read).items():
                if slot in differing_slots:
                    self._samples_differing_in[slot].add(sample)
                    self._words_by_slot_and_primer[slot, read.primer_key].add(text)
                elif has_mates:
                    self._samples_agreeing_in[slot].add(sample)

    def doubt_about(self, sample: int) -> str:
        """Return why the sample with this number may be more than one, or an empty string."""
        reads = self._samples[sample]
        differing = differing_words(reads)
        is_rerun = any(RERUN.fullmatch(text) for _, text in differing)
        repeats_a_primer = len({read.primer_key for read in reads}) < len(reads)
        if differing and repeats_a_primer and not is_rerun:
            return "a primer comes twice"

        not_wells = [(slot, text) for slot, text in differing if not self._is_well(slot, text)]
        wells_differ = len(not_wells) < len(differing)
        unexplained = [
            text
            for slot, text in not_wells
            if not self._varies_by_read(slot, text, reads, wells_differ=wells_differ)
        ]
        is_rerun_in_other_well = is_rerun and all(map(TWO_DIGIT_WELL.fullmatch, unexplained))
        if unexplained and not is_rerun_in_other_well:
            are_numbers = all(text[-1].isdecimal() for text in unexplained)
            return "their numbers differ" if are_numbers else "their names differ"

        if len({read.primer_key for read in reads if self._primer_may_be_specimen(read)}) > 1:
            return "what was taken for their primers may be specimens"
        return ""

    def _is_well(self, slot: Slot, text: str) -> bool:
        """Say whether this word is a well, rather than a specimen that is named like one."""
        # If other mates have the same word there, it is how the sample is named.
        if slot.side != "tail" and self._samples_agreeing_in[slot]:
            return False
        # 01A and 01B may be two specimens, unless other samples differ in the same way.
        if (
            text[0].isdecimal()
            and slot.side == "head"
            and len(self._samples_differing_in[slot]) < 2
        ):
            return False
        return bool(self._plate_has_wells and TWO_DIGIT_WELL.fullmatch(text))

    def _varies_by_read(
        self, slot: Slot, text: str, reads: Sequence[ParsedName], *, wells_differ: bool
    ) -> bool:
        """Say whether the plate shows that the word belongs to the read, not to the specimen."""
        if RERUN.fullmatch(text) or LONG_ORDER_NUMBER.fullmatch(text) or direction_of(text):
            return True
        if self._samples_agreeing_in[slot]:
            return False
        if len(self._samples_differing_in[slot]) < 2:  # no other sample to go by
            return slot.side == "tail" and wells_differ and text.isdecimal()
        if ORDER_NUMBER.fullmatch(text) and len(text) >= _SHORTEST_ORDER_NUMBER:
            return True
        # As when every forward read has a 1 there, and every reverse read a 2.
        goes_with_primer = all(
            len(self._words_by_slot_and_primer[slot, read.primer_key]) == 1 for read in reads
        )
        is_running_number = slot.side == "first"
        return text.isdecimal() and (wells_differ or goes_with_primer or is_running_number)

    def _primer_may_be_specimen(self, read: ParsedName) -> bool:
        """Say whether its primer is like Iso1F: of a primer's form, but in no other sample."""
        if read.head and is_gene(read.head[-1].text, read):
            return False
        primer = read.primer_key
        is_in_one_sample = len(self._samples_by_primer[primer]) == 1
        return bool(is_in_one_sample and position_in(primer) and not is_usual_for_16s(primer))
