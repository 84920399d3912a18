"""Handing an instance and its options to HiGHS."""

from typing import Any

import highspy
import numpy as np

from chosyn.backends.nonlinear.quadratic import objective_hessian
from chosyn.backends.options.own_names import own_options
from chosyn.backends.plan.screening import entry_error, has_refused_coefficient
from chosyn.backends.plan.units import magnitudes
from chosyn.backends.solve.context import SolveContext
from chosyn.heap import release_freed_memory
from chosyn.instance.model import Instance
from chosyn_dsl.diagnostics import ModelError, did_you_mean

Options = dict[str, str | float | bool]
_DEFAULT_SMALLEST, _SMALLEST = 1e-9, 1e-12
INTERIOR_POINT = "ipx"
"""Not 'ipm', which means HiPO wherever highspy-extras is installed."""
_ALGORITHMS: dict[str, Options] = {
    "primal": {"solver": "simplex", "simplex_strategy": 4},
    "dual": {"solver": "simplex", "simplex_strategy": 1},
    "interior": {"solver": INTERIOR_POINT},
}
_LONG_ROW, _ZERO_COST_SINGLETON_RULE = 1000, 1 << 18
_NONZEROS_WORTH_RELEASING = 5_000_000  # generating fewer leaves too little freed memory to matter
_LARGEST_COUNT = 2**31 - 1
_TRUTHS = {"true": True, "on": True, "1": True, "false": False, "off": False, "0": False}


def new_highs() -> Any:
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    return highs


def options_for(instance: Instance, context: SolveContext) -> Options:
    settings = context.settings
    options: Options = {
        "output_flag": settings.verbose,
        "mip_rel_gap": context.gap,
        **_coefficient_options(instance),
        **own_options("highs", settings),
    }
    if np.diff(instance.matrix.starts).max(initial=0) > _LONG_ROW:
        # This rule takes the square of a row's length in memory, and GAMS states each objective as one long row.
        options["presolve_rule_off"] = _ZERO_COST_SINGLETON_RULE
    if instance.terms:
        # The default regularisation moves the optimum, and without a limit the method can cycle for ever.
        options["qp_regularization_value"] = 1e-12
        options["qp_iteration_limit"] = 1000 + 20 * (instance.row_count + instance.column_count)
    elif settings.algorithm and not instance.column_kind.any():
        options |= _ALGORITHMS[settings.algorithm]
    if settings.iteration_limit is not None:
        limit = min(settings.iteration_limit, _LARGEST_COUNT)
        options |= {"simplex_iteration_limit": limit, "ipm_iteration_limit": limit}
        options["qp_iteration_limit"] = min(limit, int(options.get("qp_iteration_limit", limit)))
    return options | dict(settings.solver_options)


def _coefficient_options(instance: Instance) -> Options:
    """HiGHS drops small coefficients and refuses large ones."""
    values = instance.matrix.values
    if has_refused_coefficient(instance):
        # Its limit can be raised, but HiGHS may then crash.
        fault, fix = "too large for HiGHS beside the rest of its row", "Use a smaller number, or other units."
        raise entry_error(instance, int(np.argmax(abs(values))), fault, fix)
    options: Options = {}
    for piece in magnitudes(values):
        if piece.min() <= _DEFAULT_SMALLEST and ((piece > _SMALLEST) & (piece <= _DEFAULT_SMALLEST)).any():
            options["small_matrix_value"] = _SMALLEST
    return options


def set_options(highs: Any, options: Options) -> None:
    highs.resetOptions()
    highs.setOptionValue("output_flag", False)
    # Logging comes last, so that nothing is printed on the way.
    for name, value in sorted(options.items(), key=lambda option: option[0] == "output_flag"):
        status, kind = highs.getOptionType(name)
        if status != highspy.HighsStatus.kOk:
            known = [option for option in dir(highs.getOptions()) if not option.startswith("_")]
            raise ModelError(
                f"HiGHS has no option '{name}'", fix=did_you_mean(name, known, "See the HiGHS manual for its options.")
            )
        try:
            accepted = highs.setOptionValue(name, _typed(value, kind.name)) != highspy.HighsStatus.kError
        except (ValueError, KeyError, TypeError):
            accepted = False
        if not accepted:
            raise ModelError(
                f"'{value}' is not a valid value for the HiGHS option '{name}'",
                fix=f"Its default is {highs.getOptionValue(name)[1]}; the HiGHS manual gives its range.",
            )


def _typed(value: str | float | bool, kind: str) -> str | float | bool:
    if kind == "kBool":
        return _TRUTHS[str(value).lower()]
    return {"kInt": int, "kDouble": float, "kString": str}[kind](value)


def objective_sense(instance: Instance) -> Any:
    return highspy.ObjSense.kMaximize if instance.sense == "max" else highspy.ObjSense.kMinimize


def pass_model(highs: Any, instance: Instance) -> None:
    matrix = instance.matrix
    if len(matrix.values) >= _NONZEROS_WORTH_RELEASING:
        release_freed_memory()
    statuses = [
        highs.passModel(
            *(instance.column_count, instance.row_count, len(matrix.values)),
            *(int(highspy.MatrixFormat.kRowwise), int(objective_sense(instance)), instance.offset, instance.cost),
            *(instance.column_lower, instance.column_upper, instance.row_lower, instance.row_upper),
            *(matrix.starts, matrix.columns, matrix.values, instance.column_kind.astype(np.int32)),
        )
    ]
    if instance.terms:
        rows, columns, values = objective_hessian(instance)
        order = np.lexsort((rows, columns))
        starts = np.searchsorted(columns[order], np.arange(instance.column_count + 1)).astype(np.int32)
        form = int(highspy.HessianFormat.kTriangular)
        statuses.append(
            highs.passHessian(
                instance.column_count, len(values), form, starts, rows[order].astype(np.int32), values[order]
            )
        )
    if highspy.HighsStatus.kError in statuses:
        raise ModelError(
            f"HiGHS refused the model '{instance.name}'",
            fix="Look for bounds or coefficients of 1e20 or more; --verbose shows the reason.",
        )
