"""Damaged files, for the tests that a reader either reads one or refuses it clearly."""

from contextlib import contextmanager

from transdist import TransdistError

PIECES = [*"\n\t ,;:\"'[](){}#!=/|.-_0%>", "", "NA", "1e999", "é", "²", "9" * 5000, "\n\n"]


def damaged(text, chance):
    """Return the text cut short, or with a few pieces dropped, repeated or put in."""
    if chance.random() < 0.15:
        return text[: chance.randrange(len(text))]
    for _ in range(chance.randint(1, 3)):
        start = chance.randrange(len(text) + 1)
        end = start + chance.choice([0, 1, 1, 3, 12])
        text = text[:start] + chance.choice([*PIECES, text[start:end] * 2]) + text[end:]
    return text


@contextmanager
def clear_refusal(source):
    """Let a TransdistError end the block, if it is one line that names the file."""
    try:
        yield
    except TransdistError as error:
        message = str(error)
    else:
        return
    assert source in message
    assert "\n" not in message
