"""The functions of stodclib, the library of distributions that comes with GAMS, as formulas over SciPy's."""

import inspect
import math
from collections.abc import Callable

from chosyn_dsl.frozen import frozen
from chosyn_dsl.gams.functions import FUNCTIONS, exp
from chosyn_dsl.reading.formulas import Formula, Operand, Term, builtin, draw, primitive


@frozen
class _Law:
    scipy_name: str
    arguments: Callable[..., tuple[Operand, ...]]
    """From GAMS's parameters to SciPy's: the shapes, then the location and the scale."""
    density: str = "pdf"


_LAWS = {
    "beta": _Law("beta", lambda first, second: (first, second)),
    "cauchy": _Law("cauchy", lambda location, scale: (location, scale)),
    "chisquare": _Law("chi2", lambda freedom: (freedom,)),
    "exponential": _Law("expon", lambda rate: (0, 1 / rate)),
    "f": _Law("f", lambda first, second: (first, second)),
    "gamma": _Law("gamma", lambda shape, scale: (shape, 0, scale)),
    "gumbel": _Law("gumbel_l", lambda location, scale: (location, scale)),
    "invgaussian": _Law("invgauss", lambda mean, shape: (mean / shape, 0, shape)),
    "laplace": _Law("laplace", lambda mean, scale: (mean, scale)),
    "logistic": _Law("logistic", lambda location, scale: (location, scale)),
    "lognormal": _Law("lognorm", lambda location, scale: (scale, 0, exp(location))),
    "normal": _Law("norm", lambda mean, deviation: (mean, deviation)),
    "pareto": _Law("pareto", lambda scale, shape: (shape, 0, scale)),
    "rayleigh": _Law("rayleigh", lambda sigma: (0, sigma)),
    "studentt": _Law("t", lambda freedom: (freedom,)),
    "triangular": _Law("triang", lambda low, mode, high: ((mode - low) / (high - low), low, high - low)),
    "uniform": _Law("uniform", lambda low, high: (low, high - low)),
    "weibull": _Law("weibull_min", lambda shape, scale: (shape, 0, scale)),
    "binomial": _Law("binom", lambda trials, chance: (trials, chance), "pmf"),
    "geometric": _Law("geom", lambda chance: (chance, -1), "pmf"),
    "hypergeo": _Law("hypergeom", lambda total, good, trials: (total, good, trials), "pmf"),
    "logarithmic": _Law("logser", lambda chance: (chance,), "pmf"),
    "negbinomial": _Law("nbinom", lambda count, chance: (count, chance), "pmf"),
    "poisson": _Law("poisson", lambda mean: (mean,), "pmf"),
    "uniformint": _Law("randint", lambda low, high: (low, high + 1), "pmf"),
}

ASSUMED_CONVENTIONS = {
    "gumbel": "the distribution of a minimum",
    "geometric": "the count of failures before the first success",
    "negbinomial": "the count of failures before the given number of successes",
}
"""Books define these in more than one way, and no output of GAMS's has confirmed ours."""


def _at_point(method: str, law: _Law) -> Formula:
    def formula(point: Operand, *parameters: Term) -> Term:
        return primitive(f"{method} {law.scipy_name}", point, *law.arguments(*parameters))

    point = inspect.Parameter("point", inspect.Parameter.POSITIONAL_ONLY)
    parameters = inspect.signature(law.arguments).parameters.values()
    formula.__signature__ = inspect.Signature([point, *parameters])  # type: ignore[attr-defined]
    return formula


def _drawn(law: _Law) -> Formula:
    def formula(*parameters: Term) -> Term:
        return primitive(f"ppf {law.scipy_name}", draw("random"), *law.arguments(*parameters))

    formula.__signature__ = inspect.signature(law.arguments)  # type: ignore[attr-defined]
    return formula


def _set_seed(seed: Term) -> Term:
    return builtin("library_seed", seed)


def _normal_density(x: Term, mean: Term, deviation: Term) -> Term:
    return exp(-(((x - mean) / deviation) ** 2) / 2) / (deviation * math.sqrt(2 * math.pi))


def _normal_distribution(x: Term, mean: Term, deviation: Term) -> Operand:
    return FUNCTIONS["errorf"]((x - mean) / deviation)


STODCLIB: dict[str, Formula] = {
    **{f"d{name}": _drawn(law) for name, law in _LAWS.items()},
    **{f"pdf{name}": _at_point(law.density, law) for name, law in _LAWS.items()},
    **{f"cdf{name}": _at_point("cdf", law) for name, law in _LAWS.items()},
    **{f"icdf{name}": _at_point("ppf", law) for name, law in _LAWS.items()},
}
STODCLIB["setseed"] = _set_seed
# These two are written out, so that an equation can apply them to variables.
STODCLIB["pdfnormal"], STODCLIB["cdfnormal"] = _normal_density, _normal_distribution
