"""A straight-line program of NumPy calls."""

from collections.abc import Callable, Sequence
from functools import reduce
from typing import Any

import numpy as np

from chosyn.instance.operations import OPERATIONS
from chosyn_dsl.arrays import Floats
from chosyn_dsl.frozen import frozen


def times(left: Floats, right: Floats) -> Floats:
    """A product in which zero beats infinity and NaN: what has no effect has no derivative, as in sqrt(0 * x)."""
    if isinstance(right, float) and right == 1:
        return left
    product = left * right
    if np.isnan(product).any():
        return np.where((left == 0) | (right == 0), 0.0, product)
    return product


def _polygamma(order: float, argument: Floats) -> Floats:
    from scipy.special import polygamma

    return polygamma(int(order), argument)


_PLAIN: dict[str, Callable[..., Any]] = {**OPERATIONS, "pow": lambda x, y: x**y, "polygamma": _polygamma}
_CAREFUL = {**_PLAIN, "mul": times}


class Tape:
    """Slots hold the arguments, then the result of each step."""

    def __init__(self, argument_count: int) -> None:
        self._initial: list[Any] = [None] * argument_count
        self._steps: list[tuple[int, str, Sequence[int]]] = []
        self.results: list[int] = []

    def number(self, value: float) -> int:
        self._initial.append(np.float64(value))
        return len(self._initial) - 1

    def apply(self, name: str, operands: Sequence[int]) -> int:
        if name in ("add", "mul") and len(operands) > 2:
            return reduce(lambda left, right: self.apply(name, (left, right)), operands)
        self._steps.append((len(self._initial), name, operands))
        self._initial.append(None)
        return len(self._initial) - 1

    def __call__(self, arguments: Sequence[Floats], careful: bool) -> list[Floats]:
        """`careful` multiplies with `times`, which is slower."""
        operations = _CAREFUL if careful else _PLAIN
        slots = [*arguments, *self._initial[len(arguments) :]]
        for slot, name, operands in self._steps:
            slots[slot] = operations[name](*[slots[operand] for operand in operands])
        return [slots[slot] for slot in self.results]

    def as_plain(self) -> list[Any]:
        """In the types that JSON has."""
        return [self._initial, self._steps, self.results]

    @staticmethod
    def from_plain(plain: list[Any]) -> "Tape":
        tape = Tape(0)
        initial, tape._steps, tape.results = plain
        tape._initial = [None if value is None else np.float64(value) for value in initial]
        return tape


@frozen
class PatternDerivatives:
    """The derivatives that are not identically zero. Both tapes take the inputs, then the constants."""

    first_inputs: Sequence[int]
    first: Tape
    second_inputs: Sequence[tuple[int, int]]
    second: Tape

    def as_plain(self) -> list[Any]:
        return [self.first_inputs, self.first.as_plain(), self.second_inputs, self.second.as_plain()]

    @staticmethod
    def from_plain(plain: list[Any]) -> "PatternDerivatives":
        first_inputs, first, second_inputs, second = plain
        return PatternDerivatives(first_inputs, Tape.from_plain(first), second_inputs, Tape.from_plain(second))
