"""A reformulated instance, and the way back from its solution."""

from collections.abc import Callable
from dataclasses import replace

from chosyn.instance.model import Instance
from chosyn.instance.solution import Solution
from chosyn_dsl.arrays import Floats
from chosyn_dsl.frozen import frozen


@frozen
class Reformulation:
    """Rows and columns keep their positions, and new ones come after them.

    `restore` leaves the row levels as None where they have to be evaluated again.
    """

    instance: Instance
    restore: Callable[[Solution], Solution] = lambda solution: solution

    def then(self, step: Callable[[Instance], "Reformulation | None"]) -> "Reformulation":
        following = step(self.instance)
        if following is None:
            return self
        return Reformulation(following.instance, lambda solution: self.restore(following.restore(solution)))


def missed_the_model(solution: Solution) -> Solution:
    """What a relaxation restores where its solution is none of the model's."""
    return Solution("error", solution.solver, solution.backend, message="only a relaxation was solved")


def truncated(solution: Solution, instance: Instance) -> Solution:
    """Without the rows and columns that were added to `instance`."""
    rows, columns = instance.row_count, instance.column_count

    def first(values: Floats | None, count: int) -> Floats | None:
        return None if values is None else values[:count]

    return replace(
        solution,
        column_levels=first(solution.column_levels, columns),
        column_marginals=first(solution.column_marginals, columns),
        row_levels=first(solution.row_levels, rows),
        row_marginals=first(solution.row_marginals, rows),
        row_details={name: values[:rows] for name, values in solution.row_details.items()},
        column_details={name: values[:columns] for name, values in solution.column_details.items()},
    )
