"""What dollar control options have set. All of it carries over into a restart."""

from copy import copy
from dataclasses import dataclass, field
from typing import Self

from chosyn_dsl.frozen import frozen

_NEVER_CODE = ("!!", ("/*", "*/"))
"""Comment markers that cannot be mistaken for a part of a statement."""


@frozen
class Macro:
    parameters: tuple[str, ...] | None
    body: str


@dataclass
class FileSettings:
    """An included file inherits these, and its own changes end with it."""

    comment_character: str = "*"
    dollar_character: str = "$"
    line_comment: str = "!!"
    line_comments: bool = False
    inline_comment: tuple[str, str] = ("/*", "*/")
    inline_comments: bool = False
    nested_comments: bool = False
    first_column: int = 1
    last_column: int | None = None
    delimited: bool = False
    repeated_data: str = ""
    """What a second data statement does: nothing is allowed, 'merge' or 'replace'."""
    zero_is_eps: bool = False
    implied_levels: bool = False
    implicit_values: bool = False
    checks_order: bool = True
    expands_macros: bool = True
    expands_arguments: bool = False
    strict_singleton: bool = True
    tolerates_domain_errors: bool = False
    end_syntax: bool = False
    filters_loads: bool = True
    checks_error_level: bool = False
    other_switches: tuple[str, ...] = ("listing", "include", "digit", "log", "local", "idcprotect", "ecimplicitload")
    """Those that are on, among the switches that only `$if onState` reads."""


@dataclass
class Settings(FileSettings):
    is_global: bool = False
    escape: str = "%"
    title: str = ""
    subtitle: str = ""
    has_put: bool = False
    macros: dict[str, Macro] = field(default_factory=dict)
    global_variables: dict[str, str] = field(default_factory=dict)
    function_libraries: dict[str, str] = field(default_factory=dict)
    """The file of each library that $funcLibIn has named."""
    phantoms: list[str] = field(default_factory=list)

    def snapshot(self) -> Self:
        return copy(self)

    def leave_file(self, outer: "Settings") -> None:
        """Go back to the settings of the including file.

        A switch stays on if all it does there is to allow text that GAMS would refuse.
        """
        if self.is_global or outer.is_global:
            return
        kept: dict[str, object] = {
            "repeated_data": outer.repeated_data or self.repeated_data,
            "implied_levels": outer.implied_levels or self.implied_levels,
            "implicit_values": outer.implicit_values or self.implicit_values,
            "checks_order": outer.checks_order and self.checks_order,
        }
        if self.line_comments and not outer.line_comments and self.line_comment in _NEVER_CODE:
            kept |= {"line_comments": True, "line_comment": self.line_comment}
        if self.inline_comments and not outer.inline_comments and self.inline_comment in _NEVER_CODE:
            kept |= {"inline_comments": True, "inline_comment": self.inline_comment}
        for name in FileSettings.__dataclass_fields__:
            setattr(self, name, kept.get(name, getattr(outer, name)))
