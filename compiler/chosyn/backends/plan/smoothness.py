"""Jumps and kinks, which a solver that follows derivatives cannot see."""

from collections.abc import Iterator

import numpy as np

from chosyn.backends.nonlinear.patterns import LEAVES
from chosyn.instance.model import Instance, Pattern, Terms, block_of, member_name
from chosyn_dsl.diagnostics import Diagnostic

_ROUGH = {
    **dict.fromkeys(("floor", "ceil"), "the jumps of a rounded value, with no slope between them"),
    "sign": "the jumps of sign",
    **dict.fromkeys(("lt", "le", "eq", "if"), "a condition on variables"),
    **{name: f"the kink of {name}" for name in ("abs", "min", "max")},
}
"""The worst comes first: a solver can follow a kink for a while, but it never feels a jump."""


def roughness_warning(instance: Instance) -> Diagnostic | None:
    """Of the worst such function that reads a variable which is free to move."""
    moves = instance.column_lower < instance.column_upper
    moves = np.append(moves, np.ones(sum(len(layer.constant) for layer in instance.layers), dtype=bool))
    inner = [terms for layer in instance.layers for terms in layer.terms]
    first_uses: dict[str, tuple[Terms, int]] = {}
    for terms in (*instance.terms, *inner):
        for name, inputs in _rough_parts(terms.pattern):
            affected = np.flatnonzero(np.any([moves[terms.inputs[k]] for k in inputs], axis=0))
            if len(affected):
                first_uses.setdefault(name, (terms, int(affected[0])))
    worst = next((name for name in _ROUGH if name in first_uses), None)
    if worst is None:
        return None
    terms, term = first_uses[worst]
    is_inner = any(terms is other for other in inner)
    return _warning(instance, _ROUGH[worst], None if is_inner else terms, term)


def _rough_parts(pattern: Pattern) -> Iterator[tuple[str, set[int]]]:
    """Each rough operation, with the inputs that decide which side of it applies."""
    name, operands = pattern[0], pattern[1:]
    if name in _ROUGH:
        yield name, set().union(*map(_inputs, operands[:1] if name == "if" else operands))
    if name not in LEAVES:
        for operand in operands:
            yield from _rough_parts(operand)


def _inputs(pattern: Pattern) -> set[int]:
    if pattern[0] in LEAVES:
        return {pattern[1]} if pattern[0] == "x" else set()
    return set().union(*map(_inputs, pattern[1:]))


def _warning(instance: Instance, roughness: str, terms: Terms | None, term: int) -> Diagnostic:
    subject, span = f"'{instance.name}'", None
    if terms is not None and (row := int(terms.rows[term])) == instance.row_count:
        subject = f"the objective of '{instance.name}'"
    elif terms is not None and not (block := block_of(instance.row_blocks, row)).name.startswith("_"):
        subject, span = f"equation {member_name(instance.row_blocks, row)}", block.span
    return Diagnostic(
        "warning",
        f"{subject} has {roughness}, so a local solver may stop at a point that is not optimal",
        span,
        "Restate it with binary variables, or compare the answers from several starts with --starts 20.",
    )
