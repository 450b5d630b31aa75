"""From Sanger reads to one consensus sequence for each sample.

Pairing (`_pairing`) works out from the reads' names which of them belong to one sample. Assembly
(`_merging`) then trims the reads of each sample, and merges them into contigs.

Terms that are used throughout:

plate     all the reads that are given together, whether or not they were on one real plate
specimen  what was sequenced, such as an isolate; it has one sample for each marker (gene)
mates     a forward and a reverse read of one sample
word      a part of a read's name between separators: IsoA, 27F and B02 in IsoA_27F_B02
service   the sequencing service, which adds wells, order numbers and dates to the names
place     an index, from 0, into the bases of a read or the words of a name
column    an index, from 0, into a contig or an alignment, in which gaps count
"""
