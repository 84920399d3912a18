"""Size thresholds lowered, so that small programs take the paths that are meant for large ones."""

from contextlib import ExitStack, contextmanager
from unittest.mock import patch

_PLANS = {"chosyn.evaluation.joins.planner.WORTH_PLANNING": 0}
_SHARES = {"chosyn.evaluation.evaluator._WORTH_SHARING": 0}
_CHUNKS = {"chosyn.evaluation.joins.planner._CHUNK": 5}
_HASHES = {"chosyn.indexing.intmap._ALWAYS_DIRECT": 0, "chosyn.indexing.intmap._DIRECT_SPARSITY": 0}
_SPLITS = {"chosyn.indexing.keys._LARGEST_PACKED": 8}
_ASSEMBLES = {"chosyn.instance.matrix._WORTH_IMPORTING_SCIPY": 0, "chosyn.evaluation.algebra.patterns._MOST_INPUTS": 1}
_STEPS = {"chosyn.statements.loops.passes.WORTH_WRITING": 0, "chosyn.evaluation.stepwise.members.WORTH_NARROWING": 0}
_HANDS_BACK = {
    "chosyn.evaluation.stepwise.members.MOST_MEMBERS": 3,
    "chosyn.evaluation.stepwise.views.RECORDS_PER_FETCH": 2,
}
_BY_FORM = {"chosyn.generation.assembly._LARGE_FORM": 4, "chosyn.generation.assembly._LONG_PART": 2}
_GROUPS = {"chosyn.generation.equations.WORTH_GROUPING": 0, "chosyn.generation.write_back.WORTH_BULK": 0}
_SCANS = {"chosyn_dsl.reading.bulk.WORTH_ARRAYS": 0, "chosyn_dsl.reading.bulk._CACHED_CHARACTERS": 9}

THRESHOLDS = {
    "usual": {},
    "planned": _PLANS | _SHARES | _STEPS | _GROUPS | _BY_FORM,
    "lowest": _PLANS | _SHARES | _CHUNKS | _HASHES | _SPLITS | _ASSEMBLES | _SCANS | _HANDS_BACK,
}


@contextmanager
def thresholds(name):
    with ExitStack() as patches:
        for path, value in THRESHOLDS[name].items():
            patches.enter_context(patch(path, value))
        yield
