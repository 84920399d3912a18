"""What a GAMS program has declared so far."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from chosyn_dsl.diagnostics import Diagnostic, ModelError, did_you_mean
from chosyn_dsl.gams.attributes import default_attributes
from chosyn_dsl.host import Host
from chosyn_dsl.reading.parsing import Token
from chosyn_dsl.source import Span
from chosyn_dsl.tree import declarations
from chosyn_dsl.tree.expressions import Expr


@dataclass(eq=False)
class Entry:
    name: str
    kind: str
    """set, parameter, variable, equation, model, file, acronym or function."""
    span: Span
    text: str = ""
    domain: "tuple[Entry | None, ...] | None" = None
    """None for a position is the universe. None for the whole leaves the dimension to the first use."""
    checked: bool = True
    alias_of: "Entry | None" = None
    is_universe: bool = False
    singleton: bool = False
    ordered: bool = True
    has_data: bool = False
    has_value: bool = False
    first_read: Span | None = None
    variable_type: str = "free"
    equations: list[str] = field(default_factory=list)
    matches: dict[str, declarations.Match] = field(default_factory=dict)
    """A model's pairs, by equation."""
    path: str = ""
    acronym_value: float = 0.0
    library_function: str = ""
    defines_domain: tuple[int, ...] = ()
    """The positions, marked with '<', whose sets take their members from this symbol's data."""
    base: "Entry" = field(init=False, repr=False)
    """What an alias stands for, or else the entry itself."""

    def __post_init__(self) -> None:
        self.base = self.alias_of or self

    def become_alias_of(self, original: "Entry") -> None:
        self.alias_of = self.base = original

    @property
    def dimension(self) -> int:
        return len(self.base.domain or ())

    def is_within(self, other: "Entry") -> bool:
        """Whether this one-dimensional set is `other`, or was declared inside it."""
        current: Entry | None = self.base
        while current and current is not other.base:
            parent = current.domain[0] if current.domain else None
            current = parent.base if parent and parent.base is not current else None
        return current is not None or other.base.is_universe

    def signature(self) -> str:
        domain = self.base.domain
        return f"{self.name}({','.join(part.name if part else '*' for part in domain)})" if domain else self.name


class Catalog:
    def __init__(self, host: Host) -> None:
        self._host = host
        self._entries: dict[str, Entry] = {}
        self._defaults: dict[tuple[str, str], dict[str, Expr]] = {}

    def __iter__(self) -> Iterator[Entry]:
        return iter(self._entries.values())

    def __len__(self) -> int:
        return len(self._entries)

    def get(self, name: str) -> Entry | None:
        return self._entries.get(name.lower())

    def add(self, entry: Entry) -> Entry:
        self._entries[entry.name.lower()] = entry
        entry.has_value |= entry.kind in ("set", "parameter") and self._host.is_given(entry.name)
        return entry

    def require(self, token: Token, *kinds: str, also_known: tuple[str, ...] = ()) -> Entry:
        entry = self.get(token.text)
        if entry is None:
            known = [other.name for other in self if not kinds or other.kind in kinds]
            fix = did_you_mean(token.text, [*known, *also_known], "Declare it before this line.")
            raise ModelError(f"'{token.text}' is not declared", token.span, fix)
        if kinds and entry.kind not in kinds:
            raise ModelError(
                f"'{entry.name}' is declared as {_a(entry.kind)}, but {' or '.join(map(_a, kinds))} is needed here",
                token.span,
                f"See its declaration at {entry.span}.",
            )
        return entry

    def aliases(self) -> tuple[tuple[str, str], ...]:
        """Each alias, with the name of its set or '*'."""
        return tuple((entry.name, entry.base.name) for entry in self if entry.alias_of)

    def domain_sets(self, entries: Iterable[Entry]) -> list[Entry]:
        """The sets that these symbols are declared over, and theirs in turn."""
        direct = {part.base: None for entry in entries for part in entry.base.domain or () if part}
        sets = [entry for entry in direct if not entry.is_universe]
        return list(dict.fromkeys([*self.domain_sets(sets), *sets])) if sets else []

    def warn(self, message: str, span: Span, fix: str = "") -> None:
        self._host.report(Diagnostic("warning", message, span, fix))

    def settle(self, entry: Entry, dimension: int) -> None:
        """Fix the dimension of a symbol that was declared without a domain."""
        entry = entry.base
        if entry.domain is None:
            entry.domain, entry.checked = (None,) * dimension, False
            if dimension or entry.kind == "set":  # until now, any other was published as a scalar
                self.publish(entry)

    def publish(self, entry: Entry) -> None:
        """Tell the host of a new or changed declaration."""
        names: tuple[str, ...] = ("*",) if entry.kind == "set" and entry.domain is None else ()
        if entry.domain:
            names = tuple(part.base.name if part and not part.base.is_universe else "*" for part in entry.domain)
        sort = entry.kind, entry.variable_type
        if sort not in self._defaults:
            self._defaults[sort] = default_attributes(*sort, entry.span)
        common = (entry.span, entry.name, entry.text, names, None, self._defaults[sort], ())
        statement: declarations.Declare
        match entry.kind:
            case "set":
                statement = declarations.DeclareRelation(*common, entry.singleton)
            case "parameter":
                statement = declarations.DeclareParameter(*common)
            case "variable":
                statement = declarations.DeclareVariable(*common, entry.variable_type)
            case "equation":
                statement = declarations.DeclareEquation(*common)
            case "model":
                statement = declarations.DeclareModel(
                    *common, tuple(entry.equations), matches=tuple(entry.matches.values())
                )
            case _:
                statement = declarations.DeclareFile(*common, entry.path)
        self._host.run(statement)


def _a(kind: str) -> str:
    return f"an {kind}" if kind[0] in "aeiou" else f"a {kind}"
