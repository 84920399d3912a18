"""What becomes of each of GAMS's options and attributes: it is carried out, is harmless, or is reported when used.

docs/gams-options.md states the same tables, and a test holds it to them.
"""

from collections.abc import Iterable
from typing import Literal

from chosyn_dsl.frozen import frozen

Group = Literal["carried out", "harmless", "reported"]


@frozen
class Treatment:
    names: str
    """Those that share this treatment, in GAMS's spelling and parted by blanks."""
    group: Group
    remark: str
    """What we do, why doing nothing is safe, or what to do instead."""


def by_name(treatments: Iterable[Treatment]) -> dict[str, Treatment]:
    return {name.lower(): treatment for treatment in treatments for name in treatment.names.split()}


def _numbered(stem: str, last: int, first: int = 1) -> str:
    return " ".join(f"{stem}{number}" for number in range(first, last + 1))


MODEL_TYPES = "lp mip rmip qcp miqcp rmiqcp nlp dnlp cns minlp rminlp mcp mpec rmpec emp"
_TUNES = "It tunes another solver's search, and the optimum is the same."

SHARED_SETTINGS = (
    Treatment("optCr optCa", "carried out", "The relative and absolute gap at which an integer search stops."),
    Treatment("resLim", "carried out", "Seconds for each solve."),
    Treatment("iterLim", "carried out", "0 only evaluates the starting point. Other limits let the solve finish."),
    Treatment("holdFixed", "carried out", "Fixed variables become constants, and are not columns."),
    Treatment("solveOpt", "carried out", "`merge` (1), `replace` (0) or `clear` (2)."),
    Treatment("savePoint", "carried out", "Writes the solution to `model_p.gdx` (1) or `model_pN.gdx` (2)."),
    Treatment("solveLink", "carried out", "With 3, 4, 6 or 7 the solution waits for `handleCollect`."),
    Treatment("limRow limCol solPrint", "carried out", "They shape the listing file."),
    Treatment("sysOut MCPRHoldFx", "harmless", "They only add text to the listing file."),
    Treatment("nodLim threads", "carried out", "The most nodes of an integer search, and the solver's threads."),
    Treatment("bRatio reform", "harmless", _TUNES),
    Treatment("domLim", "harmless", "IPOPT steps back from a point where a function is undefined."),
    Treatment("fdDelta fdOpt", "harmless", "Our derivatives are exact."),
    Treatment("holdFixedAsync", "harmless", "It allows `holdFixed` in a solve with a handle, as we always do."),
    Treatment("requestMarginals", "harmless", "Marginals are computed wherever the solver can give them."),
    Treatment("workSpace", "harmless", "Memory is taken as it is needed."),
    Treatment(f"{_numbered('integer', 5)} {_numbered('real', 5)}", "harmless", "None of our solvers reads them."),
)
"""Each is both an option and a model attribute. The attribute wins unless it is NA."""

OPTIONS_ONLY = (
    Treatment(f"solver {MODEL_TYPES}", "carried out", "Names the option file. A solver that we lack gets a note."),
    Treatment("seed", "carried out", "Restarts the random numbers."),
    Treatment("decimals", "carried out", "The decimals of `display`."),
    Treatment("clear kill", "carried out", "Removes a symbol's data."),
    Treatment("strictSingleton", "carried out", "With 0, a singleton set takes the first of several members."),
    Treatment("epsToZero", "carried out", "With 1, `execute_unload` writes a record of 0 in place of EPS."),
    Treatment("intVarUp", "carried out", "With 1, an integer variable with no upper bound has 100 in a solve."),
    Treatment(
        "eject measure memoryStat profile profileTol dmpOpt dmpSym dmpUserSym dmpIns subSystems dualCheck "
        "asyncSolLst dispWidth solSlack",
        "harmless",
        "They only shape the listing file.",
    ),
    Treatment(
        "work forceWork previousWork maxGenericFiles threadsAsync sparseRun sparseOpt ECLogLine ECImplicitLoad",
        "harmless",
        "They tune GAMS's own machinery.",
    ),
    Treatment(_numbered("sys", 19, first=0), "harmless", "They trace or tune GAMS's own machinery."),
    Treatment("suffixDLVars suffixAlgebraVars zeroResRep", "harmless", "They only switch checks and warnings."),
    Treatment("gdxUels", "harmless", "It only decides whether a GDX file lists labels that no record uses."),
    Treatment("forLim", "reported", "Loops have no limit here; leave one with `break`."),
    Treatment("checkErrorLevel", "reported", "Write `execute.checkErrorLevel`."),
    Treatment("zeroRes", "reported", "Small results are kept; round them by assignment."),
    Treatment("filtered replace", "reported", "Choose with `execute_load` or `execute_loadDC`; both replace."),
    Treatment("shuffle", "reported", "It is refused, since GAMS's order is not known."),
)

ATTRIBUTES_ONLY = (
    Treatment("optFile", "carried out", "Reads the solver's option file; a note lists what has no counterpart."),
    Treatment("cutOff", "carried out", "A discrete model with no solution this good is integer infeasible."),
    Treatment("tolProj", "carried out", "A level this near to a bound is moved onto it."),
    Treatment("tolInfRep", "carried out", "A smaller violation is not counted in `numInfes`."),
    Treatment("handle", "carried out", "The solve that `execute_loadHandle` reads."),
    Treatment("scaleOpt priorOpt tryInt tryLinear workFactor", "harmless", _TUNES),
    Treatment("dictFile", "harmless", "Our solvers need no file of names."),
    Treatment("cheat", "reported", "The search goes on to the gap that `optCa` and `optCr` allow."),
    Treatment("tolInfeas", "reported", "A row with no variable must hold within the solver's tolerance."),
    Treatment("defPoint", "reported", "A solve always starts from the variables' levels."),
    Treatment("justScrDir", "reported", "The model is solved; `chosyn-dsl build` only generates it."),
)

MODEL_RESULTS = (
    Treatment("modelStat solveStat", "carried out", "How the solve ended."),
    Treatment("objVal objEst", "carried out", "The objective, and the bound that the search proved."),
    Treatment("numEqu numVar numDVar numNZ numNLNZ", "carried out", "The size of the model as generated."),
    Treatment("numInfes sumInfes maxInfes meanInfes", "carried out", "The rows that the answer violates."),
    Treatment("numNOpt", "carried out", "0 at an optimum, and otherwise NA."),
    Treatment("numRedef", "carried out", "The rows of an MCP that do not hold as written."),
    Treatment("numVarProj", "carried out", "The starting levels that lay outside their bounds."),
    Treatment("domUsd", "carried out", "0, since the solver gives up on no undefined value."),
    Treatment("marginals", "carried out", "Whether the solve gave marginals."),
    Treatment("iterUsd nodUsd", "carried out", "Our solver's iterations and nodes."),
    Treatment("resUsd resGen etSolve etSolver etAlg", "carried out", "Seconds spent generating and solving."),
    Treatment("number line linkUsed procUsed", "carried out", "The solve's number, line, `solveLink` and type."),
    Treatment(
        "rngBndMin rngBndMax rngMatMin rngMatMax rngRhsMin rngRhsMax",
        "carried out",
        "The least and greatest size of the bounds, linear coefficients and right-hand sides.",
    ),
    Treatment("resCalc resDeriv resIn resOut", "reported", "Read `etSolve` or `etSolver`."),
    Treatment("numNLIns", "reported", "It counts GAMS's own instructions; read `numNLNZ`."),
    Treatment("numDepnd numUnbd", "reported", "Read `modelStat`."),
    Treatment("rObj", "reported", "Solve the model as `rmip` and read `objVal`."),
    Treatment("sysIdent sysVer", "reported", "The result file names the solver."),
)
"""Reading one that is reported is an error, because no solve fills it."""

SYMBOL_ATTRIBUTES = (
    Treatment("l m lo up fx", "carried out", "The level, marginal and bounds."),
    Treatment("range slack slackLo slackUp infeas", "carried out", "They follow from the level and the bounds."),
    Treatment("prior", "carried out", "`inf` relaxes a discrete variable. Other values only tune a search."),
    Treatment("scale", "harmless", "It is stored; the solvers scale the model themselves."),
    Treatment("stage", "harmless", "It is stored; only stochastic solvers read it."),
)

SET_ATTRIBUTES = (
    Treatment("ord pos off rev first last uel", "carried out", "The member's place."),
    Treatment("val len", "carried out", "The label as a number, and its length."),
    Treatment("tval tlen", "carried out", "The member's text as a number, and its length."),
)

OPTIONS = by_name((*SHARED_SETTINGS, *OPTIONS_ONLY))
MODEL_SETTINGS = by_name((*SHARED_SETTINGS, *ATTRIBUTES_ONLY))
