"""From another solver's options to our settings."""

import math
from collections.abc import Mapping
from pathlib import PurePath
from typing import Any, Literal

from chosyn.backends.options import spellings
from chosyn_dsl.frozen import frozen

_COUNTS = ("node_limit", "solution_limit", "threads", "starts")
_SIGNED = ("threads", "cutoff", "upper_cutoff", "lower_cutoff")
_CUTOFF_FOR = {"min": "upper_cutoff", "max": "lower_cutoff"}
_LARGEST_COUNT = 2**31 - 1
_DEFAULT_STARTS = 10


@frozen
class Translation:
    settings: Mapping[str, Any]
    """By the names of the fields of SolveSettings."""
    left_out: tuple[str, ...]

    def note(self, source: str) -> str:
        """What to tell the user about `source`, such as 'cplex.opt'. Empty if nothing was left out."""
        return f"these options in {source} have no effect here: {', '.join(self.left_out)}" if self.left_out else ""


def translate(solver: str, options: Mapping[str, str], sense: Literal["min", "max"]) -> Translation:
    """`solver` is the one that the options were written for, as the program names it."""
    own_solver = spellings.OWN_OPTIONS_OF.get(PurePath(solver).stem.lower())
    settings: dict[str, Any] = {}
    own, left_out = {}, []
    for name, value in options.items():
        if name in spellings.ONLY_FOR_THE_LOG:
            continue
        if (carried := _counterpart(name, value, sense)) is not None:
            settings |= carried
        elif own_solver and not spellings.reaches_outside(name, value):
            own[name] = value
        else:
            left_out.append(name)
    if settings.pop("is_multistart", False):
        settings.setdefault("starts", _DEFAULT_STARTS)
    if own:
        settings["program_options"] = {own_solver: own}
    return Translation(settings, tuple(left_out))


def _counterpart(name: str, value: str, sense: str) -> dict[str, Any] | None:
    """The settings that an option amounts to, which may be none at all. None if we cannot carry it out."""
    if name in spellings.ALGORITHM_KEYWORDS and value in ("", "1"):
        return {"algorithm": spellings.ALGORITHM_KEYWORDS[name]}
    if value.lower() in (choices := spellings.ALGORITHM_CHOICES.get(name, {})):
        return {"algorithm": choices[value.lower()]}
    if name == spellings.MULTISTART_SWITCH and value.lower() in ("0", "no", "1", "yes"):
        return {"is_multistart": value.lower() in ("1", "yes")}
    setting = spellings.SETTING_OF.get(name)
    number = None if setting is None else _number(value)
    if setting is None or number is None or (number < 0 and setting not in _SIGNED):
        return None
    if setting in _CUTOFF_FOR.values():
        # CPLEX has one cutoff for each direction, and reads only the one that applies.
        return {"cutoff": number} if setting == _CUTOFF_FOR[sense] else {}
    return {setting: int(min(number, _LARGEST_COUNT)) if setting in _COUNTS else number}


def _number(text: str) -> float | None:
    try:
        number = float(text.lower().replace("d", "e"))  # Fortran's 1.d-8 is common in files for CONOPT and MINOS
    except ValueError:
        return None
    return number if math.isfinite(number) else None
