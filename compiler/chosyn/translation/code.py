"""Pieces of Python source that know how tightly they bind, so that brackets appear only where they are needed."""

import math
from collections.abc import Iterable, Sequence
from enum import IntEnum

from chosyn_dsl.frozen import frozen
from chosyn_dsl.labels import LabelValue
from chosyn_dsl.special_values import EPS

LARGEST_WHOLE = 1e15
"""Up to here every whole number is exact as a float."""


class Binds(IntEnum):
    CONDITIONAL = 0
    OR = 1
    AND = 2
    NOT = 3
    COMPARISON = 4
    SUM = 5
    PRODUCT = 6
    SIGN = 7
    POWER = 8
    ATOM = 9


@frozen
class Code:
    text: str
    binds: Binds = Binds.ATOM
    is_whole: bool = False
    """Whether its value is sure to be an int (for a set: each member), as `range` and positions need."""
    opposite: "Code | None" = None
    """For a test: its negation, where that reads better than `not`."""

    def at(self, needed: int) -> str:
        return self.text if self.binds >= needed else f"({self.text})"

    def __str__(self) -> str:
        return self.text


ZERO, ONE = Code("0", is_whole=True), Code("1", is_whole=True)
TRUE, FALSE = Code("True", opposite=Code("False")), Code("False", opposite=Code("True"))
_OPPOSITES = {"==": "!=", "!=": "==", "<": ">=", ">=": "<", ">": "<=", "<=": ">", "in": "not in"}


def quoted(text: str) -> str:
    """A string literal, whatever the text holds."""
    escaped = (
        character if character.isprintable() else ascii(character)[1:-1] for character in text.replace("\\", "\\\\")
    )
    return '"' + "".join(escaped).replace('"', '\\"') + '"'


def number_text(value: float) -> str:
    """The shortest text that reads back as this number."""
    return str(int(value)) if abs(value) < LARGEST_WHOLE and value == int(value) else repr(float(value))


def literal(value: LabelValue) -> Code:
    if isinstance(value, str):
        return Code(quoted(value))
    if value == EPS:
        return Code("EPS")
    if value < 0:
        return negative(literal(-value))
    if not math.isfinite(value):
        return Code(f"math.{value}")
    text = number_text(value)
    return Code(text, is_whole=text.isdigit())


def called(function: str, *arguments: Code | str, is_whole: bool = False) -> Code:
    return Code(f"{function}({', '.join(map(str, arguments))})", is_whole=is_whole)


def as_int(value: Code) -> Code:
    return value if value.is_whole else called("int", value, is_whole=True)


def negative(value: Code) -> Code:
    binds = Binds.PRODUCT if value.binds == Binds.PRODUCT and not value.text.startswith("-") else Binds.SIGN
    return Code("-" + (value.text if binds == Binds.PRODUCT else value.at(Binds.POWER)), binds, value.is_whole)


def added(terms: Sequence[tuple[int, Code]]) -> Code:
    """Terms with their signs."""
    (sign, first), *rest = [(sign, term) for sign, term in terms if term.text != "0"] or [(1, ZERO)]
    first = first if sign > 0 else negative(first)
    if not rest:
        return first
    others = "".join(f" {'+' if sign > 0 else '-'} {term.at(Binds.PRODUCT)}" for sign, term in rest)
    return Code(first.at(Binds.SUM) + others, Binds.SUM, all(term.is_whole for _, term in terms))


def offset(value: Code, by: int) -> Code:
    """The value plus a whole number, which is merged with one that the value ends in."""
    if value.text.removeprefix("-").isdigit():
        return literal(int(value.text) + by)
    start, *ending = value.text.rsplit(" ", 2)
    if value.binds == Binds.SUM and ending[-1].isdigit() and ending[0] in "+-":
        value, by = Code(start, Binds.SUM, value.is_whole), by + int("".join(ending))
    return added([(1, value), (1 if by > 0 else -1, literal(abs(by)))])


def product(left: Code, operator: str, right: Code) -> Code:
    is_whole = operator != "/" and left.is_whole and right.is_whole
    return Code(f"{left.at(Binds.PRODUCT)} {operator} {right.at(Binds.SIGN)}", Binds.PRODUCT, is_whole)


def power(base: Code, exponent: Code) -> Code:
    is_whole = base.is_whole and exponent.text.isdigit()
    return Code(f"{base.at(Binds.ATOM)} ** {exponent.at(Binds.SIGN)}", Binds.POWER, is_whole)


def compared(left: Code, relation: str, right: Code) -> Code:
    def stated(operator: str, opposite: Code | None = None) -> Code:
        return Code(f"{left.at(Binds.SUM)} {operator} {right.at(Binds.SUM)}", Binds.COMPARISON, opposite=opposite)

    return stated(relation, stated(_OPPOSITES[relation], stated(relation)))


def denied(test: Code) -> Code:
    return test.opposite or Code(f"not {test.at(Binds.NOT)}", Binds.NOT, opposite=test)


def all_true(tests: Iterable[Code]) -> Code:
    parts: list[Code] = []
    for test in dict.fromkeys(tests):
        if parts and (chain := _chained(parts[-1], test)):
            parts[-1] = chain
        elif test != TRUE:
            parts.append(test)
    return _joined("and", Binds.AND, parts or [TRUE])


def _chained(first: Code, second: Code) -> Code | None:
    """`a < j and j < b` as `a < j < b`, which linters ask for."""
    middle, _, rest = second.text.partition(" ")
    if not (first.binds == second.binds == Binds.COMPARISON and middle.isidentifier()):
        return None
    for signs in (("<", "<="), (">", ">=")):
        if rest.partition(" ")[0] in signs and any(first.text.endswith(f" {sign} {middle}") for sign in signs):
            return Code(f"{first} {rest}", Binds.COMPARISON)
    return None


def any_true(tests: Iterable[Code]) -> Code:
    return _joined("or", Binds.OR, list(tests))


def _joined(word: str, binds: Binds, tests: Sequence[Code]) -> Code:
    if len(tests) == 1:
        return tests[0]
    # An `and` within an `or` gets brackets that Python does not need, but a reader does.
    return Code(f" {word} ".join(test.text if test.binds == binds else test.at(Binds.NOT) for test in tests), binds)


def chosen(test: Code, then: Code, otherwise: Code = ZERO) -> Code:
    if test == TRUE:
        return then
    text = f"{then.at(Binds.OR)} if {test.at(Binds.OR)} else {otherwise}"
    return Code(text, Binds.CONDITIONAL, then.is_whole and otherwise.is_whole)


def member(parts: Sequence[Code]) -> Code:
    """One label as it is, and several as a tuple."""
    return parts[0] if len(parts) == 1 else Code(f"({', '.join(map(str, parts))})")


def subscripted(owner: str, key: Sequence[Code], is_whole: bool = False) -> Code:
    return Code(f"{owner}[{', '.join(map(str, key))}]" if key else owner, is_whole=is_whole)
