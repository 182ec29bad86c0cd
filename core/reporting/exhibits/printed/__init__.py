"""The numbers in the papers' tables, as they are printed, including their mistakes."""

from collections.abc import Sequence

from ....base.text import Shown

Printed = dict[str, dict[str, Shown]]


def number(text: str) -> Shown:
    """A number that is displayed with the digits of `text`."""
    digits, _, exponent = text.partition("e")
    return Shown(float(text), f".{len(digits.partition('.')[2])}{'e' if exponent else 'f'}")


def cells(columns: Sequence[str], text: str) -> dict[str, Shown]:
    return dict(zip(columns, map(number, text.split()), strict=True))


def table(columns: Sequence[str], text: str) -> Printed:
    """By label, the cells of each row. A row is its label, a colon, and a number a column."""
    rows: dict[str, str] = {}
    for line in text.strip().splitlines():
        label, _, numbers = line.rpartition(":")
        # A line without a label continues the row above.
        label = label.strip() or list(rows)[-1]
        rows[label] = f"{rows.get(label, '')} {numbers}"
    return {label: cells(columns, numbers) for label, numbers in rows.items()}
