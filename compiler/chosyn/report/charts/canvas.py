"""The look that every figure shares, and writing one out."""

import base64
import io
import math
import textwrap
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure, SubFigure
from matplotlib.rcsetup import cycler
from matplotlib.text import Annotation
from matplotlib.ticker import FuncFormatter, MaxNLocator
from matplotlib.transforms import offset_copy

from chosyn.files.guard import atomic_write
from chosyn.report.wording import number_text, shortened, told_apart
from chosyn_dsl.frozen import frozen

COLOURS = (
    *("#1f63a8", "#e07b1a", "#1a9470", "#c23b4e", "#7b5cb8"),
    *("#8a6a4a", "#3aa6c9", "#707a85", "#c9b020", "#d870b0"),
)
FAILED_COLOUR = "#c23b4e"
INK, _SOFT_INK, _RULE = "#2b3440", "#5d6875", "#c5ccd4"
_WIDTH = 4.8
"""Inches. Narrow enough that the text can be read when a phone shrinks the chart to its screen."""
PLOT_HEIGHT = 2.5
TEXT_LINE = 0.16
_TITLE_CHARACTERS, _TEXT_CHARACTERS, _LEGEND_CHARACTERS = 46, 70, 60
_STYLE: Any = {
    "text.parse_math": False,  # a label may hold dollar signs
    "text.usetex": False,
    "font.size": 9.5,
    **dict.fromkeys(("text.color", "axes.labelcolor", "xtick.labelcolor", "ytick.labelcolor"), INK),
    **dict.fromkeys(("axes.edgecolor", "xtick.color", "ytick.color"), _RULE),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#e9edf1",
    "axes.prop_cycle": cycler(color=COLOURS),
    "legend.frameon": False,
    "legend.fontsize": 8.5,
    "legend.borderaxespad": 0,
    "legend.columnspacing": 1.2,
    "legend.handlelength": 2.6,
    "lines.linewidth": 1.6,
    "lines.markersize": 5,
    "svg.hashsalt": "chosyn",
}


@contextmanager
def _styled() -> Iterator[None]:
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from|constrained_layout not applied")
        yield


@frozen
class Heading:
    title: str
    text: str = ""
    unit: str = ""

    @property
    def title_lines(self) -> list[str]:
        return textwrap.wrap(shortened(self.title, 4 * _TITLE_CHARACTERS), _TITLE_CHARACTERS)

    @property
    def text_lines(self) -> list[str]:
        """None for a description that is only the unit, which the axis has."""
        return textwrap.wrap(shortened(self.text, 200), _TEXT_CHARACTERS) if self.text != self.unit else []


@frozen
class Panel:
    heading: Heading
    draw: Callable[[Axes], None]
    plot_height: float = PLOT_HEIGHT
    """Inches, with the axes' captions and the legend."""
    rank: int = 1
    """Where there is no other order, charts of a lower rank come first."""

    @property
    def height(self) -> float:
        return self.plot_height + TEXT_LINE * (1 + len(self.heading.title_lines) + len(self.heading.text_lines))


def figure_of(panels: Sequence[Panel], enlargement: float = 1) -> Figure:
    columns = min(len(panels), 2)
    heights = [max(panel.height for panel in panels[at : at + columns]) for at in range(0, len(panels), columns)]
    with _styled():
        figure = Figure((enlargement * _WIDTH * columns, enlargement * sum(heights)), layout="constrained")
        grid = figure.add_gridspec(len(heights), columns, height_ratios=heights)
        for place, panel in enumerate(panels):
            part = figure.add_subfigure(grid[divmod(place, columns)])
            _draw_heading(part, panel.heading)
            panel.draw(part.add_subplot())
    return figure


def saved_figure(panels: Sequence[Panel]) -> Figure:
    """For --plot, where a chart on its own has the page to itself."""
    return figure_of(panels, 1.5 if len(panels) == 1 else 1.1)


def _draw_heading(part: SubFigure, heading: Heading) -> None:
    """At the figure's edge, so that long labels beside the axes do not push it out of sight."""
    room_for_text = [" "] * len(heading.text_lines)
    title = part.suptitle("\n".join(heading.title_lines + room_for_text), x=0.01, ha="left", size=10.5, weight="bold")
    text = Annotation("\n".join(heading.text_lines), (0, 0), xycoords=title, va="bottom", size=8.5, color=_SOFT_INK)
    part.add_artist(text).set_in_layout(False)


def wrapped(labels: Sequence[str], width: int, lines: int) -> list[str]:
    """No two look the same."""
    return ["\n".join(textwrap.wrap(text, width)) for text in told_apart(labels, width * lines)]


def caption(text: str) -> str:
    return "\n".join(textwrap.wrap(shortened(text, 150), 50))


def plain_numbers(axis: Axis, are_whole: bool = False) -> None:
    """Ticks with no offset or multiplier to overlook. Whole ones may be years, and so get no separator."""
    axis.set_major_locator(MaxNLocator(6, steps=[1, 2, 2.5, 5, 10], integer=are_whole))

    def tick_text(value: float, _: int) -> str:
        low, high = axis.get_view_interval()
        text = number_text(0 if abs(value) < 1e-9 * abs(high - low) else value, 10)
        return text.replace(",", "") if are_whole and max(abs(low), abs(high)) < 10_000 else text

    axis.set_major_formatter(FuncFormatter(tick_text))


class Legend:
    """Below the chart, where whole labels fit."""

    def __init__(self, labels: Sequence[str], title: str) -> None:
        self._texts, self._title = wrapped(labels, _LEGEND_CHARACTERS - 8, 2), shortened(title, _LEGEND_CHARACTERS)
        widest = max((len(text) for text in self._texts), default=0) + 9  # with the sample of its line
        self._columns = max(min(_LEGEND_CHARACTERS // widest, len(labels)), 1)
        lines = sum(text.count("\n") + 1 for text in self._texts)
        self.height = 1.2 * TEXT_LINE * (math.ceil(lines / self._columns) + bool(title)) if labels else 0.0

    def draw(self, axes: Axes, samples: Sequence[Artist]) -> None:
        """Labels are given outright, since Matplotlib would skip one that starts with an underscore."""
        if self._texts:
            drop = 23 + 11 * len(axes.get_xlabel().splitlines())
            below = offset_copy(axes.transAxes, axes.get_figure(root=True), y=-drop, units="points")
            place: Any = {"loc": "upper left", "bbox_to_anchor": (0, 0), "bbox_transform": below, "alignment": "left"}
            axes.legend(samples, self._texts, title=self._title, title_fontsize=8.5, ncols=self._columns, **place)


def save_figure(figure: Figure, path: Path) -> None:
    with _styled(), atomic_write(path) as draft:
        figure.savefig(draft, format=path.suffix[1:].lower(), dpi=150)


def data_address(figure: Figure) -> str:
    drawing = io.BytesIO()
    with _styled():
        figure.savefig(drawing, format="svg", dpi=180, metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")))
    return f"data:image/svg+xml;base64,{base64.b64encode(drawing.getvalue()).decode()}"
