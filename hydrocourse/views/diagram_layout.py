"""Pieces joined into larger pieces. Each gets a rectangle of its own, so nothing can overlap."""

from collections.abc import Sequence
from itertools import accumulate

from hydrocourse.views.diagram_shapes import Colours, Palette, Piece, dot, rectangle, wire

GAP = 16
_ROW_GAP = 12
_CONTACT = 26


def chain(pieces: Sequence[Piece], width: float) -> Piece:
    """Pieces in series, wrapped into rows like words if they pass the width."""
    if sum(piece.width + GAP for piece in pieces) - GAP <= width:
        return _row(pieces)
    rows: list[list[Piece]] = [[]]
    for piece in pieces:
        if rows[-1] and sum(each.width + GAP for each in rows[-1]) + piece.width > width - 2 * GAP:
            rows.append([])
        rows[-1].append(piece)
    return _snake([_row(row) for row in rows])


def _row(pieces: Sequence[Piece]) -> Piece:
    levels = list(accumulate((piece.exit - piece.entry for piece in pieces), initial=0.0))
    entry = max(piece.entry - level for piece, level in zip(pieces, levels, strict=False))
    svg, x, height = [], 0.0, 0.0
    for piece, level in zip(pieces, levels, strict=False):
        y = entry + level
        svg += [wire((x - GAP, y), (x, y)) if x else "", piece.at(x, y - piece.entry)]
        x, height = x + piece.width + GAP, max(height, y - piece.entry + piece.height)
    return Piece(x - GAP, height, entry, entry + levels[-1], "".join(svg))


def _snake(rows: Sequence[Piece]) -> Piece:
    """Rows one under another; the wire runs back between them."""
    width = max(row.width for row in rows) + 2 * GAP
    tops = list(accumulate((row.height + 2 * _ROW_GAP for row in rows[:-1]), initial=0.0))
    svg = [wire((0, rows[0].entry), (GAP, rows[0].entry))]
    for row, top, following in zip(rows, tops, [*rows[1:], None], strict=True):
        end, y = GAP + row.width, top + row.exit
        if following is None:
            svg.append(wire((end, y), (width, y)))
        else:
            back, right, left = top + row.height + _ROW_GAP, end + GAP - 4, 4
            start = back + _ROW_GAP + following.entry
            svg.append(wire((end, y), (right, y), (right, back), (left, back), (left, start), (GAP, start)))
        svg.append(row.at(GAP, top))
    return Piece(width, tops[-1] + rows[-1].height, rows[0].entry, tops[-1] + rows[-1].exit, "".join(svg))


def branches(pieces: Sequence[Piece], palette: Palette) -> Piece:
    """Pieces in parallel, between two rails."""
    tops = accumulate((piece.height + _ROW_GAP for piece in pieces[:-1]), initial=0.0)
    return _between_rails(pieces, list(tops), palette)


def _between_rails(pieces: Sequence[Piece], tops: Sequence[float], palette: Palette) -> Piece:
    width = max(piece.width for piece in pieces) + 2 * GAP
    svg = [_centred(piece, width).at(0, top) for piece, top in zip(pieces, tops, strict=True)]
    entries = tops[0] + pieces[0].entry, tops[-1] + pieces[-1].entry
    exits = tops[0] + pieces[0].exit, tops[-1] + pieces[-1].exit
    for x, (first, last) in ((0, entries), (width, exits)):
        svg += [wire((x, first), (x, last)), dot(x, (first + last) / 2, palette.wire)]
    return Piece(width, tops[-1] + pieces[-1].height, sum(entries) / 2, sum(exits) / 2, "".join(svg))


def _centred(piece: Piece, width: float) -> Piece:
    """The piece with its wires drawn out to this width."""
    side = (width - piece.width) / 2
    leads = wire((0, piece.entry), (side, piece.entry)) + wire(
        (width - side, piece.exit), (width, piece.exit)
    )
    return Piece(width, piece.height, piece.entry, piece.exit, leads + piece.at(side, 0))


def voted(group: Piece, vote: Piece) -> Piece:
    """Branches whose exit passes through a tag such as 2/3."""
    return _row([group, vote])


def switched(pieces: Sequence[Piece], palette: Palette) -> Piece:
    """Branches behind contacts, of which only the first is closed."""
    width, rows = max(piece.width for piece in pieces), []
    for index, piece in enumerate(pieces):
        y = piece.entry
        lever = wire((0, y), (_CONTACT - 9, y - 11) if index else (_CONTACT - 6, y))
        ends = dot(0, y, palette.wire, 1.6) + dot(_CONTACT - 6, y, palette.wire, 1.6)
        svg = (
            lever
            + ends
            + wire((_CONTACT - 6, y), (_CONTACT + 4, y))
            + _centred(piece, width).at(_CONTACT + 4, 0)
        )
        rows.append(Piece(_CONTACT + 4 + width, piece.height, y, piece.exit, svg))
    return branches(rows, palette)


def titled(piece: Piece, title: Piece) -> Piece:
    """The piece under a tag."""
    width, drop = max(piece.width, title.width), title.height + 6
    svg = title.at((width - title.width) / 2, 0) + _centred(piece, width).at(0, drop)
    return Piece(width, piece.height + drop, piece.entry + drop, piece.exit + drop, svg)


def bridged(corners: Sequence[Piece], middle: Piece, upright: bool, palette: Palette) -> Piece:
    """Two paths, and the middle piece between them. A single box is wired upright, a group across."""
    span = 0 if upright else middle.width + GAP
    sides = [max(corners[i].width, corners[i + 2].width, middle.width / 2 if upright else 0) for i in (0, 1)]
    link = Piece(span, 0, 0, 0, wire((0, 0), (span, 0)))
    upper, lower = (
        _row([_centred(corners[i], sides[0]), link, _centred(corners[i + 1], sides[1])]) for i in (0, 2)
    )
    top = upper.height + _ROW_GAP
    bottom = top + middle.height + _ROW_GAP
    frame = _between_rails([upper, lower], [0, bottom], palette)
    start = sides[0] + 2 * GAP, upper.entry + corners[0].exit - corners[0].entry
    end = start[0] + span, bottom + lower.entry + corners[2].exit - corners[2].entry
    if upright:
        svg = wire(start, (start[0], top)) + wire((end[0], top + middle.height), end)
        svg += middle.at(start[0] - middle.width / 2, top)
    else:
        svg = wire(start, (start[0], top + middle.entry)) + wire((end[0], top + middle.exit), end)
        svg += _centred(middle, span).at(start[0], top)
    svg += dot(*start, palette.wire) + dot(*end, palette.wire)
    return Piece(frame.width, frame.height, frame.entry, frame.exit, frame.svg + svg)


def framed(piece: Piece, title: Piece, colours: Colours) -> Piece:
    """The piece in a dashed frame, with a tag on the frame's top edge."""
    inner = _centred(piece, max(piece.width, title.width) + 2 * _ROW_GAP)
    edge, drop = title.height / 2, title.height + 4
    height = drop + piece.height + 9
    tint = 'rx="8" fill-opacity="0.13" stroke-dasharray="5 4"'
    frame = rectangle(inner.width, height - edge, Colours(colours.line, colours.line), tint)
    svg = (
        Piece(0, 0, 0, 0, frame).at(0, edge)
        + title.at((inner.width - title.width) / 2, 0)
        + inner.at(0, drop)
    )
    return Piece(inner.width, height, piece.entry + drop, piece.exit + drop, svg)


def with_terminals(piece: Piece, palette: Palette) -> Piece:
    """The whole diagram, from its input to its output."""
    whole = _centred(piece, piece.width + 2 * GAP)
    ends = dot(0, whole.entry, palette.wire, 3) + dot(whole.width, whole.exit, palette.wire, 3)
    return Piece(whole.width, whole.height, whole.entry, whole.exit, whole.svg + ends)
