"""Telling AMPL from MathProg, in which some of the same text means something else."""

import re
from collections.abc import Sequence
from typing import Literal

from chosyn_dsl.ampl.lexer import COMMENT, QUOTED
from chosyn_dsl.source import Source

Flavour = Literal["ampl", "mathprog", "undecided"]

_GAP = rf"(?:\s|{COMMENT})*+"
_PROSE = re.compile(rf"{COMMENT}|{QUOTED}")
_UP_TO_DATA = re.compile(rf"(?:{COMMENT}|{QUOTED}|(?!(?:data|end)\s*;)\w++|\W)*+")
_AMPL_COMMANDS = (
    "let|options?|reset|repeat|problem|model|include|commands|fix|drop|objective|expand|suffix|node|arc|print"
)
_AMPL_STATEMENT = rf"\s*+(?:(?:{_AMPL_COMMANDS})\b(?!\s*:)|data\s+[^\s;]|(?:read|write)\s+table)"
Signs = Sequence[tuple[str, str]]
"""Patterns, each after a text that it needs. Searching for the text first is a hundred times faster."""

_AMPL_SIGNS: Signs = (
    ("", rf"\A{_AMPL_STATEMENT}"),
    ("", rf"[;{{}}]{_AMPL_STATEMENT}"),
    ("set", r";\s*set\s+\w+\s*="),
    ("<<", "<<"),
    *((word, rf"\b{word}\s*(?:;|by|=|:=|within)") for word in ("ordered", "circular")),
    (":=", r"\bvar\s[^;]*:="),
    *((f".{suffix}", rf"\w\.{suffix}\b") for suffix in ("rc", "slack", "body")),
    ("solve_result", r"\bsolve_result"),
)
_MATHPROG_SIGNS: Signs = (
    ("time", r"\b(?:gmtime|str2time|time2str)\b"),
    ("table", r"\btable\b[^;]*\b(?:IN|OUT)\b"),
)
_SOLVE = re.compile(r"solve(?<!\wsolve)\s*;")
_SECTION_END = re.compile(r"(?:data|end)\s*;")
_AFTER_DATA = re.compile(rf";{_GAP}(?:({_AMPL_COMMANDS}|solve|display|printf|var)\b|(end)\s*;)")
_COMMAND = re.compile(r"\b(?:solve|printf|display)\b")


def flavour_of(model: Source, data: Sequence[Source]) -> Flavour:
    found = _SECTION_END.search(model.text) and _UP_TO_DATA.match(model.text)
    split = found.end() if found else len(model.text)
    code = _PROSE.sub(" ", model.text[:split])
    has_end = model.text.startswith("end", split)
    following = None if has_end else _AFTER_DATA.search(model.text, split)
    if _shows(code, _AMPL_SIGNS) or len(_SOLVE.findall(code)) > 1 or (following and following[1]):
        return "ampl"
    data_comes_last = bool(data) or model.text.startswith("data", split)
    if has_end or following or _shows(code, _MATHPROG_SIGNS) or (data_comes_last and _COMMAND.search(code)):
        return "mathprog"
    return "undecided"


def _shows(code: str, signs: Signs) -> bool:
    return any(needed in code and re.search(pattern, code) for needed, pattern in signs)
