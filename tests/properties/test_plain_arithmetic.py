"""Written-out statements that are read without the grammar give the grammar's tree, or its error."""

import re
from contextlib import ExitStack
from random import Random
from unittest.mock import patch

import pytest

from chosyn.running.program import Program
from chosyn_dsl.diagnostics import ModelError
from chosyn_dsl.reading.parsing import Parse
from chosyn_dsl.source import Span
from chosyn_dsl.tree.declarations import Declare, DefineEquation
from chosyn_dsl.tree.expressions import Node
from tests.rounds import seeds, showing
from tests.support import ampl, gams

pytestmark = pytest.mark.usefixtures("scratch")
SHORTCUTS = {
    "chosyn_dsl.gams.written_out.WrittenOutEquations.read": None,
    "chosyn_dsl.gams.declarations.Declarations._bare_names": False,
    "chosyn_dsl.ampl.written_out.WrittenOutParts.read": None,
}
ATOMS = ["x", "y", "p", "2", "0", "0.5", ".5e-1", "3.", "1E3"]
FORMS = [
    *(f"{{}}{operator}{{}}" for operator in ["+", " - ", "*", " / ", "**", "\n + ", "*-"]),
    *(f"{name}({{}})" for name in ["", "", "exp", "abs", "floor", "round", "min"]),
    *("-{}", "+{}", "max({}, {})", "round({}, {})"),
]
STRAYS = [*"()+-*/^,.", "**", "--", "X", "v", "x.l", "sqr(", "inf", "and", "sum", "e", "1d2", "0x1", "/* */", "mod"]


def expression(random, depth):
    if depth == 0:
        return random.choice(ATOMS)
    return random.choice(FORMS).format(*(expression(random, random.randrange(depth)) for _ in range(2)))


def text_of(random):
    """One in three has a stray piece, which is most often a mistake."""
    text = expression(random, 4)
    place = random.randrange(len(text) + 1)
    return text[:place] + random.choice(STRAYS) + text[place:] if random.random() < 1 / 3 else text


def gams_program(random):
    names = ", ".join(random.sample(["a", "b 'text'", "c\n", "to", "A", "sin", "d(i)", "loop"], 3))
    relation = random.choice(["=e=", "=L=", "=g=", "=n=", "=x="])
    return (
        f"Set i /1/; Scalar p /2/; Variables x, y, v(i), {names}; Equations e, f;\n"
        f"e.. {text_of(random)} {relation} {expression(random, 1)};\n{random.choice('eEf')}..x=e=y;"
    )


def ampl_program(random):
    bounds = " ".join(random.choices([">= -1", "<=2.5", ":= 1e1", ",", "integer", "binary", ">= p", "<= 2e"], k=2))
    opening = random.choice(["subject to e:", "s.t. e :", "s.t.e:", "e:", "subject to\ne:", "x:", "exp:", "check:"])
    relation = random.choice(["=", "==", "<=", ">=", "<", "<= 1 <="])
    return (
        f"param p = 2; var x; var y {bounds}; var v{{1..2}};\n{opening} {text_of(random)} {relation} "
        f"{expression(random, 1)};\nmaximize z: {text_of(random).replace('**', '^')};\ndelete p;"
    )


def described(value):
    if isinstance(value, Span):
        return value.start, value.end
    if isinstance(value, Node):
        return type(value).__name__, {name: described(getattr(value, name)) for name in value.__dataclass_fields__}
    if isinstance(value, dict):
        return {name: described(item) for name, item in value.items()}
    if isinstance(value, str):
        return re.sub(r"#\d+", "#", value)  # indices are numbered through the whole process
    return list(map(described, value)) if isinstance(value, tuple) else value


def reading(runner, text, shortcuts_off=()):
    """The declarations and definitions, and then the errors. Nothing is run."""
    seen = []

    def record(program, statement):
        if isinstance(statement, Declare | DefineEquation):
            seen.append(described(statement))

    with ExitStack() as patches:
        patches.enter_context(patch.object(Program, "run", record))
        for name in shortcuts_off:
            patches.enter_context(patch(name, return_value=SHORTCUTS[name]))
        try:
            runner(text)
        except ModelError as error:
            return seen, str(error)
    return seen, ""


@pytest.mark.parametrize(("runner", "write"), [(gams, gams_program), (ampl, ampl_program)])
def test_the_grammar_agrees(runner, write):
    for seed in seeds(400):
        text = write(Random(seed))
        with showing(seed, text):
            assert reading(runner, text) == reading(runner, text, SHORTCUTS)


@pytest.mark.parametrize(
    ("runner", "text"),
    [
        (gams, "Variables x, y; Equations e; e.. -x**2 + 3*exp(y/2) =l= 4;"),
        (ampl, "var x >= -1, := 2; var y; minimize z: x; subject to e: -x^2 + 3*exp(y/2) <= 4;"),
    ],
)
def test_plain_statements_need_no_grammar(runner, text):
    with patch.object(Parse, "feed", side_effect=AssertionError("the grammar was used")):
        assert reading(runner, text)[1] == ""
