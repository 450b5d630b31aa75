"""What a model distance is measured on: the input's own alignment, or pairwise ones."""

from collections.abc import Sequence

from ..._core.errors import Notify, TransdistError, count
from ...distance._settings import DistanceSettings
from ...sequences._record import Record, place_of, row_of


def have_gaps(records: Sequence[Record]) -> bool:
    return any(len(row_of(record)) > len(record) for record in records)


def first_uneven(records: Sequence[Record]) -> tuple[Record | None, str]:
    """The first record whose row is not as long as the first's, and that in words."""
    width = len(row_of(records[0]))
    for record in records:
        if (own := len(row_of(record))) != width:
            first = records[0].name
            return record, f"{record.name} has {count(own, 'column')} and {first} has {width:,}"
    return None, ""


def uses_own_alignment(
    records: Sequence[Record],
    oriented: Sequence[Record],
    settings: DistanceSettings,
    is_protein: bool,
    notify: Notify,
) -> bool:
    """Sequences of one length without gaps may be an alignment, or reads cut to that length.

    `oriented` are the same records, all on one strand.
    """
    odd, uneven = first_uneven(records)
    if odd is not None and settings.alignment == "input":
        raise TransdistError(
            f"{place_of(odd)}the input is not an alignment: {uneven}; set alignment to pairwise"
        )
    if uneven or settings.alignment == "pairwise":
        if have_gaps(records):
            why = (
                f" The input is not one alignment: {uneven}."
                if settings.alignment == "auto"
                else ""
            )
            notify(f"Removed the input's gaps, and aligned each pair on its own.{why}")
        return False
    if settings.alignment == "input":
        return True
    if not any(record.aligned == row_of(record) for record in records):
        from ...distance.models._model_pairs import AlignedPairs

        if oriented != records or not AlignedPairs(records, settings, is_protein).needs_no_gaps():
            notify(
                "The sequences have one length, but do not line up as they are, so each pair was "
                "aligned on its own. To take them as an alignment, set alignment to input."
            )
            return False
    columns = count(len(row_of(records[0])), "column")
    notify(
        f"Took the input as an alignment of {columns}. To align each pair on "
        "its own instead, set alignment to pairwise."
    )
    return True
