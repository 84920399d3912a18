"""gdxxrw's command line. An option applies to the whole call, from where it stands on, or to the symbol before it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import zip_longest
from typing import Any

from chosyn.files.cells.labels import cell_text
from chosyn.files.grids.references import Sheets
from chosyn.files.tools.call import SPECIAL_OPTIONS, TOOL_WORDS, Argument, Call, parse_arguments, split_words
from chosyn.files.tools.gdxxrw.transfers import Transfer
from chosyn_dsl.diagnostics import ModelError
from chosyn_dsl.frozen import frozen

Options = Mapping[str, tuple[str, Callable[[Argument], Any]]]
"""The field of a Transfer that each option sets, and how its value is read."""

_KINDS = ("par", "set", "dset", "var", "equ", "text", "htext", "vtext", "textid")
_VALUE_STYLES = {name: name for name in ("auto", "nodata", "yn", "sparse", "dense")}
_VALUE_STYLES |= dict.fromkeys(("string", "strings", "all"), "dense")
_PER_SYMBOL: Options = {
    "rng": ("reference", Argument.text),
    "dim": ("dim", Argument.count),
    "rdim": ("rdim", Argument.count),
    "cdim": ("cdim", Argument.count),
    "values": ("values", lambda argument: argument.choice(_VALUE_STYLES)),
    "ignorerows": ("ignored_rows", Argument.text),
    "ignorecolumns": ("ignored_columns", Argument.text),
    "colmerge": ("carried_columns", Argument.count),
    "intastext": ("integers_as_text", Argument.flag),
    **dict.fromkeys(("merge", "clear"), ("keep_labels", lambda argument: argument.key if argument.flag() else "")),
}
_FROM_HERE_ON: Options = {
    **dict.fromkeys(("skipempty", "se"), ("skip_empty", Argument.count)),
    **dict.fromkeys(("squeeze", "sq"), ("squeeze", Argument.flag)),
    **dict.fromkeys(("nameconv", "nc"), ("names_a_sheet", Argument.flag)),
    "cmerge": ("merged_cells", lambda argument: argument.choice({"0": "", "1": "labels", "2": "all"})),
    "alluels": ("keeps_unused_labels", Argument.flag),
    "nain": ("na_text", lambda argument: argument.text().lower()),
    "resetout": ("words", lambda _: dict(TOOL_WORDS)),
}
_WORDS = {**SPECIAL_OPTIONS, "zeroout": "zero"}
_WHOLE_CALL = ("maxdupeerrors", "userc")
_HARMLESS = {
    **dict.fromkeys(("trace", "log", "logappend"), "the tool's own log"),
    "checkdate": "the output is always brought up to date",
    **dict.fromkeys(("rwait", "recalc"), "how Excel is driven"),
    **dict.fromkeys(("filter", "link", "linkid"), "a sheet's buttons and links, which hold no data"),
    "password": "a workbook that needs one is refused",
}
_NEEDS_EXCEL = {"runmacros": "no macro is run", "updlinks": "links to other workbooks keep their stored values"}
_ONLY_WHEN_OFF = ("acronyms", "incrc")
_OFF = ("0", "n", "no")


@frozen
class Plan:
    transfers: list[Transfer]
    allowed_repeats: int


def plan_transfers(call: Call, arguments: Sequence[Argument], book: Sheets, is_reading: bool) -> Plan:
    whole_call = {argument.key: argument for argument in arguments if argument.key in _WHOLE_CALL}
    settings = Transfer(counts_columns="userc" in whole_call and whole_call["userc"].flag())
    transfers: list[Transfer] = []
    for argument in _with_index_sheets(arguments, book, settings):
        key, is_off = argument.key, argument.text().lower() in _OFF
        if key in _KINDS and argument.value is not None:
            transfers.append(replace(settings, kind=key, name=argument.value))
        elif key in _PER_SYMBOL and transfers:
            transfers[-1] = _with_option(transfers[-1], argument, _PER_SYMBOL)
        elif key == "intastext":
            settings = _with_option(settings, argument, _PER_SYMBOL)
        elif key in _PER_SYMBOL:
            raise ModelError(f"gdxxrw: {argument.word} comes before any symbol", fix="Put par= or set= first.")
        elif key in _FROM_HERE_ON:
            settings = _with_option(settings, argument, _FROM_HERE_ON)
        elif key in _WORDS:
            settings = replace(settings, words=settings.words | {_WORDS[key]: argument.text()})
        elif key in _WHOLE_CALL:
            whole_call[key] = argument
        elif key in _NEEDS_EXCEL:
            if not is_off and (is_reading or key == "runmacros"):
                call.warn(f"{argument.word}={argument.text()} needs Excel: {_NEEDS_EXCEL[key]}")
        elif key in _ONLY_WHEN_OFF:
            if not is_off:
                raise call.unsupported(argument)
        elif key not in _HARMLESS:
            raise call.unknown(argument, (*_KINDS, *_PER_SYMBOL, *_FROM_HERE_ON, *_WORDS, *_WHOLE_CALL))
    if not transfers:
        call.warn("the call names no symbol")
    return Plan(transfers, whole_call["maxdupeerrors"].count() if "maxdupeerrors" in whole_call else 0)


def _with_option(transfer: Transfer, argument: Argument, options: Options) -> Transfer:
    name, read = options[argument.key]
    return replace(transfer, **{name: read(argument)})


def _with_index_sheets(arguments: Sequence[Argument], book: Sheets, settings: Transfer) -> Iterator[Argument]:
    """An index sheet has a row per symbol: its type, name and range, then options, which the top row may name."""
    for argument in arguments:
        if argument.key != "index":
            yield argument
            continue
        sheet, area = replace(settings, reference=argument.text()).place_in(book)
        rows = [list(map(cell_text, row)) for row in book.grid(sheet).cut(area).cells]
        has_headings = bool(rows) and "".join(rows[0][:1]).lower() not in _KINDS
        headings = rows.pop(0)[3:] if has_headings else []
        for row in rows:
            kind, name, reference = [*row, "", ""][:3]
            if kind.startswith("*"):
                continue
            if kind:
                yield from [Argument(kind, name)] if name else parse_arguments(split_words(kind))
            if reference:
                yield Argument("rng", reference)
            for heading, text in zip_longest(headings, row[3:]):
                if text:
                    yield from [Argument(heading, text)] if heading else parse_arguments(split_words(text))
