"""The curves of a sweep, and a front."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from chosyn.files.records import LabelColumn
from chosyn.instance.solution import SOLVED
from chosyn.report.charts.axes import IndexAxis, combined, largest_nonzero
from chosyn.report.charts.bars import bars_panel
from chosyn.report.charts.canvas import COLOURS, Heading, Panel, caption, plain_numbers, saved_figure
from chosyn.report.charts.choice import Quantity, panel_of
from chosyn.report.charts.heat_map import heat_map_panel
from chosyn.report.charts.lines import MOST_LINES, Line, lines_panel, merged
from chosyn.report.charts.scales import Scale
from chosyn.report.members import largest
from chosyn.report.study_columns import Group, StudyColumns, numbers_in
from chosyn.report.wording import cell_text, with_unit
from chosyn.studies.pareto import Front
from chosyn.studies.scenarios import TITLE
from chosyn.studies.sweep import Sweep
from chosyn.studies.table import Cell, Table
from chosyn_dsl.diagnostics import ModelError
from chosyn_dsl.frozen import frozen

_MOST_IN_A_FIGURE = 6
_MOST_BARS = 20
_MOST_CURVES = 200
_EVERY_DIGIT = 15


@frozen
class _Layout:
    """How a study's rows are set out."""

    table: Table
    naming: Sequence[str]
    """The columns that tell its rows apart."""
    scale: Scale | None = None
    """None where no number runs across."""
    key: str = ""
    curves: Sequence[tuple[tuple[Cell, ...], list[int]]] = ()
    """The values of the other varied names, with the rows that have them."""

    @property
    def rows(self) -> IndexAxis:
        labels = [_label([self.table.columns[name][row] for name in self.naming]) for row in range(len(self.table))]
        return IndexAxis(", ".join(self.naming), labels, np.arange(len(labels)), None)


def _label(cells: Sequence[Cell]) -> str:
    return ", ".join(cell_text(cell, _EVERY_DIGIT) for cell in cells)


def sweep_figure(sweep: Sweep) -> Figure:
    if panels := sweep_panels(sweep, _MOST_IN_A_FIGURE):
        return saved_figure(panels)
    raise ModelError("the sweep has no objective and keeps no number to plot", fix="Name a result with --keep.")


def sweep_panels(sweep: Sweep, most: int) -> list[Panel]:
    columns = StudyColumns(sweep)
    groups = [*[columns.objective()] * (not sweep.table.lacks_objective), *columns.kept()]
    layout = _sweep_layout(columns)
    return [_panel(layout, group) for group in groups[:most]]


def _sweep_layout(columns: StudyColumns) -> _Layout:
    """Curves over the numeric name with the most values, where the other names make few enough of them."""
    table = columns.table
    varied = [name for name in table.leading if len(set(table.columns[name])) > 1]
    layout = _Layout(table, table.leading[:1] if table.leading[0].lower() == TITLE else varied or table.leading)
    numeric = [name for name in varied if np.isfinite(numbers_in(table.columns[name])).all()]
    if not numeric:
        return layout
    across = max(numeric, key=lambda name: len(set(table.columns[name])))
    others, x = [name for name in varied if name != across], numbers_in(table.columns[across])
    curves: dict[tuple[Cell, ...], list[int]] = {}
    for row in np.argsort(x, kind="stable").tolist():
        curves.setdefault(tuple(table.columns[name][row] for name in others), []).append(row)
    if len(curves) > min(len(table) / 2, _MOST_CURVES):
        return layout
    failed = x[[status not in SOLVED for status in table.columns["status"]]].tolist()
    scale = Scale.of_values(columns.with_unit(across), x, failed)
    return replace(layout, scale=scale, key=", ".join(map(columns.with_unit, others)), curves=list(curves.items()))


def _panel(layout: _Layout, group: Group) -> Panel:
    heading, (member_count, row_count) = Heading(group.name, group.text, group.unit), group.values.shape
    if member_count == 1:
        return _curves(layout, heading, group) or _scenario_bars(layout, heading, group)
    values = group.values.ravel()
    rows = replace(layout.rows, positions=np.tile(np.arange(row_count), member_count))
    indices = [
        IndexAxis.of(name, LabelColumn(column.labels, column.positions.repeat(row_count)), None, omits_zeros=False)
        for name, column in zip(group.domain, group.index, strict=True)
    ]
    if any(index.numbers is not None for index in indices):
        return panel_of(Quantity(heading, [rows, *indices], values))
    members = combined(indices, len(values))
    return _curves(layout, heading, group) or heat_map_panel(heading, rows, members, values, np.nan, keeps_columns=True)


def _curves(layout: _Layout, heading: Heading, group: Group) -> Panel | None:
    """None if they would be too many to tell apart."""
    is_indexed, scale = len(group.values) > 1, layout.scale
    members, remark = largest_nonzero(np.nansum(np.abs(group.values), axis=1) + (not is_indexed), _MOST_CURVES)
    if scale is None or len(members) * len(layout.curves) > _MOST_CURVES:
        return None
    lines = [
        Line("; ".join(filter(None, (group.label(member), _label(key)))), scale.x[rows], group.values[member, rows])
        for member in members.tolist()
        for key, rows in layout.curves
    ]
    naming = ", ".join(group.domain) if all(group.domain) else "member"
    title = "; ".join(filter(None, (f"{naming} ({remark})" if remark else naming, layout.key)))
    if len(distinct := merged(lines)) <= MOST_LINES:
        return lines_panel(heading, scale, distinct, title)
    shades = numbers_in([key[0] if len(key) == 1 else None for key, _ in layout.curves])
    return lines_panel(heading, scale, lines, title, shades) if not is_indexed and np.isfinite(shades).all() else None


def _scenario_bars(layout: _Layout, heading: Heading, group: Group) -> Panel:
    (values,), names = group.values, layout.rows
    rows = largest(np.nan_to_num(values), _MOST_BARS).tolist()
    statuses = [str(status).replace("_", " ") for status in layout.table.columns["status"]]
    notes = [statuses[row] if np.isnan(values[row]) else cell_text(values.item(row), 5) for row in rows]
    remark = f"by {names.name}" + f", the {len(rows)} largest of {len(values):,}" * (len(rows) < len(values))
    return bars_panel(heading, list(map(names.text, rows)), np.nan_to_num(values[rows]).tolist(), remark, notes)


def front_figure(front: Front) -> Figure:
    return saved_figure(front_panels(front, 1))


def front_panels(front: Front, most: int) -> list[Panel]:
    columns, table = StudyColumns(front), front.table
    y, x = (numbers_in(table.columns[name]) for name in table.leading)
    y_caption, x_caption = (
        f"{with_unit(goal.name, columns.unit(name))}, {goal.sense}imised"
        for goal, name in zip(front.goals, table.leading, strict=True)
    )

    def draw(axes: Axes) -> None:
        # Only the points are known to be attainable, so the line between them is faint.
        axes.plot(x, y, color=COLOURS[0], alpha=0.35)
        axes.plot(x, y, "o", color=COLOURS[0], markersize=6)
        axes.set(xlabel=caption(x_caption), ylabel=caption(y_caption))
        plain_numbers(axes.xaxis)
        plain_numbers(axes.yaxis)

    layout = _Layout(table, table.leading[1:], Scale(x_caption, x), "", [((), list(range(len(table))))])
    return [Panel(Heading("Pareto front"), draw), *(_panel(layout, group) for group in columns.kept()[: most - 1])]
