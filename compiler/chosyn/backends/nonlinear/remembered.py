"""The derivatives of patterns, kept in the user's cache folder: importing SymPy takes longer than most solves."""

from functools import cache, lru_cache
from pathlib import Path

from chosyn.backends.nonlinear.tape import PatternDerivatives
from chosyn.instance.model import Pattern, Terms
from chosyn_dsl.cache import digest, recalled

# A pattern's file follows from its hash, and a newcomer replaces what was there. So the folder never passes a few
# megabytes, and the hundred patterns of a large model seldom meet.
_FILE_COUNT = 4096


def pattern_derivatives(terms: Terms) -> PatternDerivatives:
    return _recall_or_derive(terms.pattern, len(terms.inputs), len(terms.constants))


@lru_cache(maxsize=_FILE_COUNT)
def _recall_or_derive(pattern: Pattern, input_count: int, constant_count: int) -> PatternDerivatives:
    def derive() -> object:
        from chosyn.backends.nonlinear.symbolic import differentiate

        return differentiate(pattern, input_count, constant_count).as_plain()

    subject = repr((_rules_digest(), pattern, input_count, constant_count))
    file_name = f"derivatives/{int(digest(subject), 16) % _FILE_COUNT}.json"
    return PatternDerivatives.from_plain(recalled(file_name, subject, derive))


@cache
def _rules_digest() -> str:
    """What another version of our code derived is not trusted."""
    sources = (Path(__file__).with_name(name) for name in ("patterns.py", "symbolic.py", "tape.py"))
    return digest("".join(source.read_text(encoding="utf-8") for source in sources))
