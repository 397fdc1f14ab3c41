"""Draws each program's changes as SVG: a row for each program, and a panel for each measure."""

import math
from collections.abc import Iterator, Sequence
from html import escape

from .changes import Change, Series
from .corpus import Program
from .plugin import PASS

NAMES_WIDTH, PANEL_WIDTH, GAP = 150, 170, 24
TOP, ROW, BOTTOM = 34, 18, 52
BETTER, WORSE, INK, GRID = "#2b7bba", "#d9730d", "#24292f", "#d0d7de"


def text(x: float, y: float, content: str, anchor: str = "middle") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}">{escape(content)}</text>'


def box(x: float, y: float, width: float, height: float, colour: str) -> str:
    size = f'width="{width:.1f}" height="{height:.1f}"'
    return f'<rect x="{x:.1f}" y="{y:.1f}" {size} fill="{colour}"/>'


def round_up(value: float) -> float:
    """The least of 1, 2 or 5 times a power of ten that reaches `value`."""
    power = 10.0 ** math.floor(math.log10(value))
    return next(factor * power for factor in (1, 2, 5, 10) if factor * power >= value)


def panel(left: float, label: str, changes: Sequence[Change], rows: list[str]) -> Iterator[str]:
    ratios = [ratio for each in changes for ratio in (each.ratio, each.control_ratio) if ratio]
    reach = round_up(max([0.001, *(abs(ratio - 1) for ratio in ratios)]))
    middle, bottom = left + PANEL_WIDTH / 2, TOP + ROW * len(rows)

    def x_of(ratio: float) -> float:
        return middle + (ratio - 1) / reach * PANEL_WIDTH / 2

    yield text(middle, TOP - 12, label)
    for tick, anchor in ((-reach, "start"), (0, "middle"), (reach, "end")):
        yield box(x_of(1 + tick) - 0.5, TOP, 1, bottom - TOP, GRID)
        yield text(x_of(1 + tick), bottom + 15, f"{100 * tick:+g}%" if tick else "0", anchor)
    for each in changes:
        y, end = TOP + ROW * rows.index(each.program.name), x_of(each.ratio)
        colour = BETTER if each.ratio < 1 else WORSE
        yield box(min(middle, end), y + 4, abs(end - middle), ROW - 8, colour)
        if each.control_ratio:
            yield box(x_of(each.control_ratio) - 0.75, y + 2, 1.5, ROW - 4, INK)


def draw(programs: Sequence[Program], series: Series) -> str:
    width = NAMES_WIDTH + len(series) * (PANEL_WIDTH + GAP)
    height = TOP + ROW * len(programs) + BOTTOM
    # Its own background keeps it legible on a dark page.
    parts = [box(0, 0, width, height, "white")]
    for row, program in enumerate(programs):
        label = f"{program.name} ({program.language})"
        parts.append(text(NAMES_WIDTH - 10, TOP + ROW * row + 13, label, "end"))
    for column, (label, changes) in enumerate(series.items()):
        left = NAMES_WIDTH + column * (PANEL_WIDTH + GAP)
        parts += panel(left, label, changes, [program.name for program in programs])
    legend = f"Bars: with {PASS}. Marks: the control. Left is better."
    parts.append(text(NAMES_WIDTH, height - 12, legend, "start"))
    size = f'width="{width}" height="{height}" viewBox="0 0 {width} {height}"'
    font = f'font-family="sans-serif" font-size="12" fill="{INK}"'
    opening = f'<svg xmlns="http://www.w3.org/2000/svg" {size} {font}>'
    return "\n".join([opening, *parts, "</svg>\n"])
