"""Lines that do not hide each other."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.lines import Line2D

from chosyn.report.charts.canvas import COLOURS, PLOT_HEIGHT, Heading, Legend, Panel, plain_numbers
from chosyn.report.charts.scales import Scale, extremes
from chosyn_dsl.arrays import Floats
from chosyn_dsl.frozen import frozen

MOST_LINES = len(COLOURS)
_MOST_MARKED_POINTS = 25
_FEWEST_DENSE_POINTS = 500
_MOST_NAMES_OF_A_LINE = 4
_SAME = 1e-6
_TOUCHING = 0.008
"""As a share of the chart's height: about the thickness of a line."""
_MARKER_SIZE = 5.5


@frozen
class Line:
    label: str
    x: Floats
    y: Floats


def merged(lines: Sequence[Line]) -> list[Line]:
    """Lines that are the same throughout become one, labelled 'a & b'."""
    groups: list[list[Line]] = []
    for line in lines:
        twins = next((group for group in groups if _are_same(group[0], line)), None)
        if twins is None:
            groups.append([line])
        else:
            twins.append(line)
    return [replace(group[0], label=_joint_label([line.label for line in group])) for group in groups]


def _are_same(one: Line, other: Line) -> bool:
    return np.array_equal(one.x, other.x, equal_nan=True) and np.allclose(one.y, other.y, _SAME, 0, equal_nan=True)


def _joint_label(labels: Sequence[str]) -> str:
    if len(labels) <= _MOST_NAMES_OF_A_LINE:
        return " & ".join(labels)
    return f"{labels[0]} & {labels[1]} & {len(labels) - 2:,} more"


def _depths(lines: Sequence[Line]) -> list[int]:
    """For each line, one more than the depth of any earlier line that it runs along."""
    xs, ys = (np.concatenate(parts) for parts in zip(*((line.x, line.y) for line in lines), strict=True))
    if not np.isfinite(ys).any():
        return [0] * len(lines)
    points = np.unique(xs[np.isfinite(xs)])
    if len(points) <= _FEWEST_DENSE_POINTS:
        points = np.union1d(points, (points[1:] + points[:-1]) / 2)
    traces = np.array([_trace(line, points) for line in lines])
    reach, depths = _TOUCHING * (np.nanmax(ys) - np.nanmin(ys) or 1), list[int]()
    for place, trace in enumerate(traces):
        is_near = np.abs(traces[:place] - trace) <= reach
        runs_along = (is_near[:, 1:] & is_near[:, :-1]).any(axis=1)
        depths.append(max((depths[earlier] + 1 for earlier in np.flatnonzero(runs_along)), default=0))
    return depths


def _trace(line: Line, points: Floats) -> Floats:
    is_placed = np.isfinite(line.x)
    order = np.argsort(line.x[is_placed])
    return np.interp(points, line.x[is_placed][order], line.y[is_placed][order], np.nan, np.nan)


def _draw_lines(axes: Axes, lines: Sequence[Line], colours: Sequence[Any]) -> list[Line2D]:
    """A line that later ones cover is drawn again on top, in dashes. They show only where it was hidden."""

    def draw(line: Line, colour: Any, **style: Any) -> Line2D:
        shown, count = extremes(line.y), len(line.y)
        x, y = line.x[shown], line.y[shown]
        is_known = np.pad(np.isfinite(y), 1)
        is_marked = (~is_known[:-2] & ~is_known[2:]) | (count <= _MOST_MARKED_POINTS)  # a lone point makes no line
        width = 1.7 if count < _FEWEST_DENSE_POINTS else 0.8
        marks: Any = (
            {"marker": "o", "markevery": is_marked.tolist(), "mew": 0} if is_marked[is_known[1:-1]].any() else {}
        )
        return axes.plot(x, y, color=colour, linewidth=width, **marks, **style)[0]

    size = _MARKER_SIZE if len(lines) <= MOST_LINES else 3
    samples = [draw(line, colour, markersize=size) for line, colour in zip(lines, colours, strict=True)]
    for line, colour, depth in zip(lines[::-1], colours[::-1], _depths(lines[::-1]), strict=True):
        if depth:
            # Sparser with depth, and no two rhythms agree.
            draw(line, colour, linestyle=(0, (4 / depth**0.5, 3 + 1.3 * depth)), markersize=size * 0.65**depth)
    return samples


def lines_panel(heading: Heading, scale: Scale, lines: Sequence[Line], key: str, shades: Floats | None = None) -> Panel:
    """`key` is what the labels stand for. With `shades`, a number for each line, a colour bar replaces the legend."""
    is_labelled = shades is None and any(line.label for line in lines)
    legend = Legend([line.label for line in lines] * is_labelled, key)

    def draw(axes: Axes) -> None:
        if shades is None:
            samples = _draw_lines(axes, lines, COLOURS[: len(lines)])
        else:
            colours = ScalarMappable(Normalize(shades.min(), shades.max()), "viridis")
            samples = _draw_lines(axes, lines, list(colours.to_rgba(shades)))
            axes.figure.colorbar(colours, ax=axes, label=key)
        values = np.concatenate([line.y[np.isfinite(line.y)] for line in lines])
        if not values.any():
            axes.set_ylim(-1, 1)
        elif np.ptp(values) <= _SAME * np.abs(values).max():
            axes.axhline(0, linewidth=0)  # or the solver's rounding would fill the chart
        scale.draw(axes)
        axes.set_ylabel(heading.unit)
        plain_numbers(axes.yaxis)
        legend.draw(axes, samples)

    return Panel(heading, draw, PLOT_HEIGHT + legend.height)
