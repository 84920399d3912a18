"""What a check finds wrong with an answer."""

from chosyn.instance.solution import SOLVED, Solution
from chosyn_dsl.frozen import frozen
from chosyn_dsl.source import Span

RESCALING_ADVICE = "Choose units that bring the model's coefficients and right-hand sides nearer to 1."
BIG_M_ADVICE = "Make the large constants that multiply them, as M in x <= M*y, as small as the model allows."
_TOLERABLE_EXCESS = 10
"""We try to mend any answer beyond the tolerance, but refuse only one that stays this many times beyond it."""


@frozen
class Fault:
    description: str
    """Completes the sentence 'the solver's answer ...'."""
    is_feasible: bool
    """Whether the answer is still a solution, though perhaps not the best."""
    excess: float = float("inf")
    """How many times the tolerance it is off."""
    span: Span | None = None
    fix: str = RESCALING_ADVICE


@frozen
class Checked:
    solution: Solution
    fault: Fault | None = None

    @property
    def is_sound(self) -> bool:
        return self.solution.status in SOLVED and (self.fault is None or self.fault.excess <= _TOLERABLE_EXCESS)

    @property
    def is_feasible(self) -> bool:
        return self.is_sound or (self.solution.status in SOLVED and self.fault is not None and self.fault.is_feasible)
