"""How exact an answer must be. Whoever asks the solver for less is not then held to more."""

from contextlib import suppress

from chosyn.backends.options.spellings import SETTING_OF
from chosyn.backends.verify.feasibility import FEASIBILITY_TOLERANCE
from chosyn.instance.solution import SolveSettings
from chosyn_dsl.frozen import frozen

_IPOPT_FEASIBILITY = ("constr_viol_tol", "acceptable_constr_viol_tol", "bound_relax_factor")
_IPOPT_OPTIMALITY = ("tol", "acceptable_tol")
_OTHER_NAMES = {
    "feasibility_tolerance": (*_IPOPT_FEASIBILITY, "kkt_tolerance", "mip_feasibility_tolerance"),
    "optimality_tolerance": (*_IPOPT_OPTIMALITY, "kkt_tolerance", "ipm_optimality_tolerance"),
}


@frozen
class Tolerances:
    feasibility: float
    optimality: float

    @staticmethod
    def asked_by(settings: SolveSettings) -> "Tolerances":
        return Tolerances(_loosest(settings, "feasibility_tolerance"), _loosest(settings, "optimality_tolerance"))


def _loosest(settings: SolveSettings, setting: str) -> float:
    asked = [getattr(settings, setting) or 0.0]
    for name, text in settings.solver_options.items():
        if SETTING_OF.get(name.lower()) == setting or name in _OTHER_NAMES[setting]:
            with suppress(ValueError):  # the solver reports a bad value
                asked.append(float(text))
    return max(FEASIBILITY_TOLERANCE, 10 * max(asked))
