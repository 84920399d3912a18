"""The whole of an exported module: its description, the definitions that it needs, `build` and the script."""

import ast
import inspect
import re
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import fields
from pathlib import PurePath

import numpy as np

from chosyn.generation.request import Request
from chosyn.instance.model import Instance
from chosyn.running.replay import Recording
from chosyn.symbols.symbol import Symbol
from chosyn.translation import layout, prelude
from chosyn.translation.code import quoted
from chosyn.translation.context import Context, refusal
from chosyn.translation.data import DataWriter
from chosyn.translation.expressions import Expressions
from chosyn.translation.omissions import omissions
from chosyn.translation.rules import RuleWriter
from chosyn.translation.solvers import solvers_for
from chosyn.translation.tables import Tables
from chosyn.translation.variables import VariableWriter
from chosyn_dsl.arrays import Bools
from chosyn_dsl.frozen import frozen

_STATED = """name sense cost offset matrix row_lower row_upper column_lower column_upper column_kind start row_blocks
    column_blocks objective_name terms layers ordered_sets piecewise"""
"""The parts of an Instance that the writers state, or refuse by name."""
_REFUSED = {"pairs": "complementarity"}
_IMPORTS = {
    "math": "import math",
    "sys": "import sys",
    "defaultdict": "from collections import defaultdict",
    "Iterable": "from collections.abc import Iterable",
    "Path": "from pathlib import Path",
    "Any": "from typing import Any",
}


@frozen
class Translation:
    module_name: str
    source: str
    data_folder: str
    tables: dict[str, str]
    renamed: dict[str, str]
    omissions: Sequence[str]
    unchecked: Sequence[str] = ()
    """The rows that could not be compared with the generated ones."""

    def files(self) -> dict[str, str]:
        """The text of each, by its path from the module's folder."""
        return {
            **{f"{self.data_folder}/{name}": text for name, text in self.tables.items()},
            self.module_name: self.source,
        }


def translated(recording: Recording, module_name: str, guards_products: bool = False) -> Translation:
    instance, request = recording.instance, recording.runtime.last_request
    if request is None:
        raise refusal("the model of a program that this one calls,", recording.not_run[0].span)
    for part in fields(instance):
        value = getattr(instance, part.name)
        if part.name not in _STATED.split() and value is not None and np.size(value) and np.any(value):
            raise refusal(_REFUSED.get(part.name, f"the model's {part.name.replace('_', ' ')}"), request.span)
    context, tables = Context(recording.runtime), Tables(recording.labels.folds_case)
    context.guards_products = guards_products
    build = _build_function(recording, request, context, tables)
    folder, left_out, renamed = f"{PurePath(module_name).stem}_data", omissions(recording), context.names.changed()
    script = [
        'if __name__ == "__main__":',
        f"    solve_and_print(build(), sys.argv[1:] or [{', '.join(map(quoted, solvers_for(instance)))}])",
    ]
    model_text, script_text = "\n".join(build), "\n".join(script)
    helpers = _definitions(f"{model_text}\n{script_text}", recording.labels.folds_case)
    body = "\n\n\n".join([model_text, *helpers, script_text])
    names = _names_in(body)
    head = [
        _description(recording, folder if tables.files else None, renamed, left_out),
        "\n".join(line for name, line in _IMPORTS.items() if name in names),
        "import pandas as pd\n" * ("pd" in names) + "import pyomo.environ as pyo",
        *[f"DATA = Path(__file__).with_name({quoted(folder)})"] * bool(tables.files),
    ]
    return Translation(module_name, "\n\n".join(head) + "\n\n\n" + body + "\n", folder, tables.files, renamed, left_out)


def _build_function(recording: Recording, request: Request, context: Context, tables: Tables) -> list[str]:
    """The rules are written first, since they decide which symbols are declared."""
    instance, expressions = recording.instance, Expressions(context)
    rules, data = RuleWriter(expressions, tables, recording.sources), DataWriter(expressions, tables)
    variables = VariableWriter(expressions, rules, tables, instance)
    has_variables = ~constant_rows(instance)
    counts = {block.name: int(has_variables[block.start :][: block.size].sum()) for block in instance.row_blocks}
    paragraphs = [rules.equation(symbol, counts.get(symbol.name, 0)) for symbol in request.equations]
    paragraphs.append(rules.objective(request.objective, request.objective_key, request.sense))

    declared: dict[Symbol, list[str]] = {}
    attributes: dict[tuple[Symbol, str], list[str]] = {}
    while len(declared) < len(context.used) or len(attributes) < len(context.attributes):
        for symbol in [symbol for symbol in context.used if symbol not in declared]:
            if symbol.kind == "variable":
                declared[symbol] = (
                    ["", *rules.defined_variable(symbol), ""] if symbol.formula else variables.variable(symbol)
                )
            else:
                declared[symbol] = data.set(symbol) if symbol.kind == "set" else data.parameter(symbol)
        attributes |= {pair: data.attribute(*pair) for pair in list(context.attributes) if pair not in attributes}

    in_order = [symbol for symbol in context.symbols if symbol in declared]
    sections = [
        data.scalars() + (data.universe() if context.universe else []),
        *_by_kind([symbol for symbol in in_order if symbol.kind != "variable"], declared, context),
        [line for lines in attributes.values() for line in lines],
        [line for call, name in context.groups.items() for line in layout.statement(f"{name} = ", call)],
        [line for symbol in in_order if symbol.kind == "variable" for line in declared[symbol]],
    ]
    start = layout.statement("m = ", f"pyo.ConcreteModel(name={quoted(instance.name)})")
    text = "\n\n".join("\n".join(lines) for lines in (start, *sections, *paragraphs, ["    return m"]))
    signature = (
        "def build(data: Path = DATA) -> pyo.ConcreteModel:" if tables.files else "def build() -> pyo.ConcreteModel:"
    )
    return [signature, re.sub(r"\n{3,}", "\n\n", text)]


def _by_kind(symbols: Sequence[Symbol], declared: dict[Symbol, list[str]], context: Context) -> Iterator[list[str]]:
    """Sets and then parameters; but in the order of their declarations if a set is indexed in terms of a parameter."""
    sets = [symbol for symbol in symbols if symbol.kind == "set"]
    indexings = (symbol.declaration.indexing for symbol in sets)
    is_mixed = any(
        context.symbols[name].kind != "set" for indexing in indexings if indexing for name in indexing.symbols
    )
    for group in [symbols] if is_mixed else [sets, [symbol for symbol in symbols if symbol.kind != "set"]]:
        yield [line for symbol in group for line in declared[symbol]]


def constant_rows(instance: Instance) -> Bools:
    """Which rows have no variable."""
    is_constant = np.ones(instance.row_count + 1, bool)
    for rows in (instance.matrix.entry_rows(), *(terms.rows for terms in instance.terms)):
        is_constant[rows] = False
    return is_constant[:-1]


def _names_in(source: str) -> set[str]:
    """Those outside strings and comments, and not after a dot."""
    code = re.sub(r'"(?:[^"\\\n]|\\.)*"|#[^\n]*', "", re.sub(r'(?s)^ +""".*?"""', "", source, flags=re.MULTILINE))
    return set(re.findall(r"(?<![\w.])[A-Za-z_]\w*", code))


def _definitions(body: str, labels_are_text: bool) -> Iterable[str]:
    """The parts of the prelude that the body needs, directly or through one another."""
    source = inspect.getsource(prelude)
    lines, available = source.split("\n"), {}
    for node in ast.parse(source).body:
        if isinstance(node, ast.FunctionDef | ast.Assign):
            name = node.name if isinstance(node, ast.FunctionDef) else ast.unparse(node.targets[0])
            available[name] = "\n".join(lines[node.lineno - 1 : node.end_lineno])
    if not labels_are_text:
        available["key_of"] = available["mixed_key"].replace("mixed_key", "key_of")
    needed = list(_names_in(body) & available.keys())
    for name in needed:
        needed += [other for other in _names_in(available[name]) if other in available and other not in needed]
    return [text for name, text in available.items() if name in needed]


def _description(recording: Recording, folder: str | None, renamed: dict[str, str], left_out: Sequence[str]) -> str:
    paragraphs = [
        [f"The model {recording.instance.name} of {PurePath(recording.sources[0].name).name}, in Pyomo."],
        ["build() returns it. Run this file to solve it, and name a solver after it to choose one."],
    ]
    if folder:
        about_data = (
            f"The data is in {folder}, as it stood when the solve began: what the program had computed is there as "
            "values, and what the model does not use is left out."
        )
        paragraphs.append([about_data])
    if left_out:
        paragraphs.append(["Not carried over:", *(f"- {line}" for line in left_out)])
    if renamed:
        paragraphs.append(["Renamed: " + ", ".join(f"{old} is {new}" for old, new in renamed.items()) + "."])
    width = layout.WIDTH - len('"""')
    wrapped = (
        "\n".join(
            quoted(part)[1:-1]
            for line in lines
            for part in textwrap.wrap(line, width, subsequent_indent="  " * line.startswith("- "))
        )
        for lines in paragraphs
    )
    return '"""' + "\n\n".join(wrapped) + '\n"""'
