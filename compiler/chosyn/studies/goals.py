"""An instance whose last two rows measure two objectives, posed as: optimise one, with the other bounded."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

import numpy as np

from chosyn.backends.nonlinear.graph import evaluate
from chosyn.instance.matrix import Matrix
from chosyn.instance.model import Instance, Terms
from chosyn_dsl.arrays import Floats, Ints
from chosyn_dsl.frozen import frozen


@frozen
class Goal:
    name: str
    sense: Literal["min", "max"]

    @property
    def sign(self) -> int:
        return 1 if self.sense == "min" else -1


def goals_of(minimized: Sequence[str], maximized: Sequence[str]) -> list[Goal]:
    return [*(Goal(name, "min") for name in minimized), *(Goal(name, "max") for name in maximized)]


class TwoGoals:
    """A goal's score is its value, negated if it is maximised: lower is always better."""

    def __init__(self, instance: Instance, goals: Sequence[Goal]) -> None:
        self._instance, self._goals = instance, goals
        self._first_row = instance.row_count - len(goals)
        self._constants = -instance.row_lower[self._first_row :]

    def measure(self, column_levels: Floats) -> tuple[Floats, Floats]:
        """Every row's level, and the two scores."""
        levels, _ = evaluate(self._instance, column_levels)
        return levels, (levels[self._first_row :] + self._constants) * [goal.sign for goal in self._goals]

    def posed(self, optimised: int, worst_other: float | None, start: Floats | None) -> Instance:
        whole, first, other = self._instance, self._first_row, 1 - optimised
        matrix = whole.matrix
        is_bounded = worst_other is not None
        places = np.append(np.arange(first), [-1, -1, -1])
        places[first + other], places[first + optimised] = first if is_bounded else -1, first + is_bounded
        rows = places[matrix.entry_rows()]
        cost, in_cost = np.zeros(whole.column_count), rows == first + is_bounded
        cost[matrix.columns[in_cost]] = matrix.values[in_cost]
        stays = (rows >= 0) & ~in_cost
        starts = np.searchsorted(rows[stays], np.arange(first + is_bounded + 1)).astype(np.int32)
        lower, upper, blocks = whole.row_lower[:first], whole.row_upper[:first], list(whole.row_blocks[:-2])
        if worst_other is not None:
            goal = self._goals[other]
            bound = goal.sign * worst_other - self._constants[other]
            lower = np.append(lower, bound if goal.sense == "max" else -np.inf)
            upper = np.append(upper, bound if goal.sense == "min" else np.inf)
            blocks.append(replace(whole.row_blocks[other - 2], start=first))
        terms = [_in_rows(group, places[group.rows]) for group in whole.terms]
        return replace(
            whole,
            sense=self._goals[optimised].sense,
            cost=cost,
            offset=self._constants.item(optimised),
            matrix=Matrix(starts, matrix.columns[stays], matrix.values[stays], matrix.width),
            row_lower=lower,
            row_upper=upper,
            row_blocks=blocks,
            terms=[group for group in terms if len(group.rows)],
            start=whole.start if start is None else start,
        )


def _in_rows(terms: Terms, rows: Ints) -> Terms:
    stays = rows >= 0
    inputs, constants = tuple(part[stays] for part in terms.inputs), tuple(part[stays] for part in terms.constants)
    return Terms(terms.pattern, rows[stays], terms.weights[stays], inputs, constants)
