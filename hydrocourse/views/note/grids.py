"""Tables in the document tree, with columns as wide as their contents need."""

from collections.abc import Sequence

from hydrocourse.views.note.layout import MM_PER_POINT, STYLES
from hydrocourse.views.note.nodes import Node, attributes, node, plain, styled

Cell = list[Node]
Row = Sequence[Cell]

FORMULA_STYLE = "Numbered Formula"
NUMBER_COLUMN = 0.08
CELL_PADDING = 1.9
_ALIGNMENTS = {"l": "AlignLeft", "c": "AlignCenter", "r": "AlignRight"}
_EMS_PER_LETTER = 0.55
# A longer word is broken rather than allowed to squeeze the other columns.
LONGEST_WORD = 22


def grid(header: Row, rows: Sequence[Row], align: str, width: float) -> Node:
    """A ruled table `width` mm wide. `align` has l, c or r for each column; a row of one cell spans all."""
    full = [row for row in rows if len(row) == len(align)]
    for style in ("Cell", "Small Cell"):
        least, wanted = _column_needs(header, full, len(align), STYLES[style].size)
        if sum(least) <= width:
            break

    def cells(row: Row, alignments: str) -> list[object]:
        span = len(align) if len(row) == 1 else 1
        pairs = zip(row, alignments if span == 1 else "c", strict=True)
        return _row([_cell(styled(style, cell), side, span) for cell, side in pairs])

    head = [cells(header, "c" * len(align))] if header else []
    return _table(_shares(least, wanted, width), head, [cells(row, align) for row in rows])


def numbered_formula(formula: Node, number: Cell) -> Node:
    """A formula with its number at the right margin, as an unruled table."""
    row = _row([_cell(formula, "c"), _cell(styled("Equation", number), "r")])
    table = _table([1 - NUMBER_COLUMN, NUMBER_COLUMN], [], [row], FORMULA_STYLE)
    return node("Div", [attributes(FORMULA_STYLE), [table]])


def _column_needs(header: Row, rows: Sequence[Row], count: int, size: float) -> tuple[list[float], ...]:
    """In mm, what each column needs for its longest word, and for its longest cell on one line."""
    least, wanted = [], []
    for column in range(count):
        texts = [plain(row[column]) for row in rows]
        words = " ".join([*texts, plain(header[column]) if header else ""]).split(" ")
        longest = min(max(map(len, words)), LONGEST_WORD)
        least.append(longest)
        wanted.append(max([longest, *(min(len(cell), 60) for cell in texts)]))
    letter = _EMS_PER_LETTER * size * MM_PER_POINT
    return tuple([2 * CELL_PADDING + letter * (n + 0.5) for n in needs] for needs in (least, wanted))


def _shares(least: list[float], wanted: list[float], width: float) -> list[float]:
    if sum(wanted) <= width:
        widths = wanted
    elif sum(least) >= width:
        widths = least
    else:
        spare = (width - sum(least)) / (sum(wanted) - sum(least))
        widths = [low + spare * (high - low) for low, high in zip(least, wanted, strict=True)]
    return [column / sum(widths) for column in widths]


def _cell(content: Node, side: str, span: int = 1) -> list[object]:
    return [attributes(), node(_ALIGNMENTS[side]), 1, span, [content]]


def _row(cells: list[list[object]]) -> list[object]:
    return [attributes(), cells]


def _table(shares: list[float], head: list[list[object]], body: list[list[object]], style: str = "") -> Node:
    columns = [[node("AlignDefault"), node("ColWidth", share)] for share in shares]
    none = attributes()
    return node(
        "Table", [attributes(style), [None, []], columns, [none, head], [[none, 0, [], body]], [none, []]]
    )
