"""From the user's instance to the form in which it is solved."""

from chosyn.backends.nonlinear.quadratic import is_convex, objective_hessian
from chosyn.backends.plan.capabilities import Feature, capabilities_of
from chosyn.backends.plan.solver import discrete_features
from chosyn.backends.reformulate.kinks import lower_kinks
from chosyn.backends.reformulate.objective_variable import substitute_objective_variable
from chosyn.backends.reformulate.piecewise import lower_piecewise
from chosyn.backends.reformulate.polynomial import expand_polynomial
from chosyn.backends.reformulate.reformulation import Reformulation
from chosyn.backends.reformulate.switches import lower_ordered_sets, lower_semicontinuous
from chosyn.instance.model import Instance
from chosyn_dsl.diagnostics import Diagnostic
from chosyn_dsl.frozen import frozen


@frozen
class Prepared:
    simplified: Reformulation
    """Of the user's instance. It still has its semicontinuous columns and ordered sets."""
    lowered: Reformulation
    """Of the simplified instance. This is what the solver gets."""
    curvature: Feature
    judged: Instance
    """The user's instance, against which an answer is measured. Conditions that became rows allow for tolerances."""
    remarks: tuple[Diagnostic, ...] = ()

    @property
    def features(self) -> Feature:
        return self.curvature | discrete_features(self.lowered.instance)


def prepare(instance: Instance, solver: str | None) -> Prepared:
    plain = Reformulation(instance).then(substitute_objective_variable).then(lower_piecewise)
    simplified, judged, remarks = plain.then(lower_kinks), instance, tuple[Diagnostic, ...]()
    if simplified.instance.terms:  # a linear model is spared these imports
        from chosyn.backends.reformulate.logic.lowering import Logic, lower_logic, may_need_binaries
        from chosyn.backends.reformulate.logic.tolerance import with_tolerant_conditions

        logic = lower_logic(plain.instance, solver) if may_need_binaries(simplified.instance) else Logic()
        remarks = logic.remarks
        if logic.reformulation:
            simplified, judged = plain.then(lambda _: logic.reformulation), with_tolerant_conditions(instance)
    curvature, expanded = Feature.NONLINEAR, expand_polynomial(simplified.instance)
    simplified = simplified.then(lambda _: expanded)
    if not simplified.instance.terms:
        curvature = Feature.NONE
    elif expanded and is_convex(objective_hessian(expanded.instance), instance.sense):
        curvature = Feature.CONVEX_QUADRATIC
    lowered = Reformulation(simplified.instance).then(lower_semicontinuous)
    # With curvature the problem goes to SCIP either way, and SCIP branches on ordered sets itself.
    if not (solver == "scip" or (curvature and capabilities_of(solver or "scip").takes(Feature.ORDERED_SETS))):
        lowered = lowered.then(lower_ordered_sets)
    return Prepared(simplified, lowered, curvature, judged, remarks)
