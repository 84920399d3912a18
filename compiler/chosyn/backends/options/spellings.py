"""What CPLEX, Gurobi, Xpress, CBC, HiGHS, SCIP, CONOPT, IPOPT, Knitro, MINOS, SNOPT and BARON call our settings.

A name means the same to every solver that has it, so one table serves all, but for the choice of algorithm.
"""

import re
from collections.abc import Mapping

from chosyn.instance.solution import Algorithm

_NAMES = {
    "gap": """epgap mipgap mip:gap relgaptol mip:relgaptol mip_rel_gap optcr ratiogap ratio miprelstop limits/gap
        mip_opt_gap_rel mip_integral_gap_rel epsr""",
    "absolute_gap": """epagap absmipgap mipgapabs mip:gapabs absgaptol mip:absgaptol mip_abs_gap optca allowablegap
        mipabsstop limits/absgap mip_opt_gap_abs mip_integral_gap_abs epsa""",
    "time_limit": """tilim time timelim timelimit lim:time time_limit reslim maxtime maxtime_cpu maxtime_real sec
        seconds max_cpu_time max_wall_time limits/time lim_time rvtime tmlim""",
    "node_limit": "nodelim nodelimit nodlim nodes lim:nodes maxnode maxnodes mip_max_nodes mip_maxnodes limits/nodes",
    "solution_limit": """intsollim solutionlim solutionlimit sollimit lim:sol maxmipsol lim:mipsol lim:improvingsols
        mip_max_improving_sols limits/solutions""",
    "cutoff": "cutoff alg:cutoff mipabscutoff",
    "upper_cutoff": "cutup uppercutoff",
    "lower_cutoff": "cutlo lowercutoff",
    "threads": "threads tech:threads numthreads par_numthreads",
    "feasibility_tolerance": """eprhs feasibility feasibilitytol feastol alg:feastol primal_feasibility_tolerance
        primaltolerance rtnwma tol_feas_max feasibility_tolerance numerics/feastol""",
    "optimality_tolerance": """epopt optimality optimalitytol optimalitytolerance opttol mip:opttol lp:optimalitytol
        dualfeastol alg:dualfeastol dual_feasibility_tolerance dualtolerance rtredg tol_optimality
        optimality_tolerance major_optimality_tolerance numerics/dualfeastol""",
    "integrality_tolerance": """epint integrality intfeastol inttol mip:inttol mip:intfeastol mip_feasibility_tolerance
        integertolerance miptol mip_integer_tol""",
    "starts": "ms_maxsolves",
}
SETTING_OF: Mapping[str, str] = {name: setting for setting, names in _NAMES.items() for name in names.split()}
MULTISTART_SWITCH = "ms_enable"

ALGORITHM_KEYWORDS: Mapping[str, Algorithm] = {
    **dict.fromkeys(("primalopt", "primal", "alg:primal", "primalsimplex"), "primal"),
    **dict.fromkeys(("dualopt", "dual", "alg:dual", "dualsimplex"), "dual"),
    **dict.fromkeys(("baropt", "barrier", "alg:barrier"), "interior"),
}
KEYWORDS = frozenset((*ALGORITHM_KEYWORDS, "relax", "sensitivity", "version", "netopt", "maximize", "minimize"))
"""Options that take no value."""

_Choices = Mapping[str, Algorithm | None]
_BY_NAME: _Choices = {"choose": None, "simplex": "dual", "ipm": "interior", "ipx": "interior"}
_METHODS: _Choices = {"-1": None, "0": "primal", "1": "dual", "2": "interior", **_BY_NAME}
_CPLEX_NUMBERS: _Choices = {"0": None, "1": "primal", "2": "dual", "4": "interior"}
ALGORITHM_CHOICES: Mapping[str, _Choices] = {
    "lpmethod": _CPLEX_NUMBERS,
    "method": _METHODS,
    "alg:method": _METHODS,
    "solver": _BY_NAME,
}
"""For each option that chooses the algorithm, what its values mean. None is the automatic choice."""

ONLY_FOR_THE_LOG = frozenset(
    """outlev tech:outlev display lpdisplay mipdisplay bardisplay simdisplay mipinterval displayinterval logfreq
    outputflag output_flag log_to_console print_level print_user_options print_timing_statistics sb timing
    tech:timing version wantsol tech:wantsol names quality printoptions""".split()  # noqa: SIM905
)
"""They change no answer, and --verbose decides whether a solver's log is shown."""

OWN_OPTIONS_OF: Mapping[str, str] = {"highs": "highs", "ipopt": "ipopt", "ipopth": "ipopt", "coinipopt": "ipopt"}
"""The solvers whose other options are passed on as they are, by the names that programs give those solvers."""

_FILE_OR_LIBRARY = re.compile(r"file(_name)?$|lib(rary)?$|^(write|read)_?|^tech:")
_LOADING_A_LIBRARY = {
    "linear_solver": ("mumps",),
    "dependency_detector": ("none", "mumps"),
    "linear_system_scaling": ("none", "slack-based"),
    "nlp_scaling_method": ("none", "user-scaling", "gradient-based"),
}
"""IPOPT's options for which any value but these makes it look for a library."""


def reaches_outside(name: str, value: str) -> bool:
    """Whether an option of HiGHS or IPOPT names a file or a library. A downloaded model must not choose those."""
    if name in _LOADING_A_LIBRARY:
        return value.lower() not in _LOADING_A_LIBRARY[name]
    return bool(_FILE_OR_LIBRARY.search(name))


LOCAL_MINLP_SOLVERS = ("dicopt", "sbb", "alphaecp", "bonmin", "bonminh", "knitro", "knitroampl", "minlp", "filmint")
