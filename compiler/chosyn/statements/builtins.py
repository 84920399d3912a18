"""Facts about the run that expressions can ask for."""

import time
from collections.abc import Callable

from chosyn.indexing.frame import Frame
from chosyn.statements.gams_builtins import GAMS_BUILTINS, cut_power
from chosyn.statements.runtime import Runtime
from chosyn_dsl.labels import LabelValue
from chosyn_dsl.tree.expressions import Builtin

_OF_NUMBERS: dict[str, Callable[..., LabelValue]] = {
    **GAMS_BUILTINS,
    "exit_status": lambda runtime: runtime.exit_status,
    "elapsed": lambda runtime: time.perf_counter() - runtime.started,
    "unix_time": lambda runtime: int(time.time()),
}
"""Each takes the runtime, and then one member's arguments."""


def builtin_values(runtime: Runtime, node: Builtin, frame: Frame) -> list[LabelValue]:
    if node.name == "cut_power":
        return cut_power(runtime, node, frame)
    if node.name not in _OF_NUMBERS:
        from chosyn.statements.scripts.builtins import AMPL_BUILTINS

        return AMPL_BUILTINS[node.name](runtime, node, frame)
    function = _OF_NUMBERS[node.name]
    columns = [runtime.evaluator.number(argument, frame).tolist() for argument in node.arguments]
    return [function(runtime, *(column[row] for column in columns)) for row in range(frame.size)]
