"""Getting an instance that a solver can take to that solver, by either route."""

from functools import cached_property
from typing import TYPE_CHECKING

from chosyn.backends.pyomo.route import load_through_pyomo
from chosyn.backends.solve.context import Solve, SolveContext
from chosyn.backends.solve.stateless import load_stateless
from chosyn.instance.model import Instance
from chosyn_dsl.frozen import frozen

if TYPE_CHECKING:
    from chosyn.backends.solve.gurobi.solving import DirectGurobi
    from chosyn.backends.solve.highs.direct import DirectHighs


class WarmSolvers:
    """What is kept from one solve of a program to the next."""

    @cached_property
    def highs(self) -> "DirectHighs":
        from chosyn.backends.solve.highs.direct import DirectHighs

        return DirectHighs()

    @cached_property
    def gurobi(self) -> "DirectGurobi":
        from chosyn.backends.solve.gurobi.solving import DirectGurobi

        return DirectGurobi()


@frozen
class Route:
    solver: str
    backend: str
    warm: WarmSolvers

    def load(self, instance: Instance, context: SolveContext) -> Solve:
        with context.clock.stopped():
            return self._load(instance, context)

    def _load(self, instance: Instance, context: SolveContext) -> Solve:
        if self.backend == "pyomo":
            return load_through_pyomo(self.solver, instance, context)
        if self.solver == "highs":
            return self.warm.highs.load(instance, context)
        if self.solver == "gurobi":
            return self.warm.gurobi.load(instance, context)
        return load_stateless(self.solver, instance, context)
