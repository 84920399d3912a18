"""Bounds on what an untrusted program may consume. Each is far above real use."""

from chosyn_dsl.diagnostics import ModelError
from chosyn_dsl.frozen import frozen
from chosyn_dsl.source import Span


class LimitError(ModelError):
    """Nothing goes on after this error."""


@frozen
class Limits:
    include_depth: int = 40
    macro_depth: int = 100
    call_depth: int = 10
    nesting: int = 500
    compile_steps: int = 200_000
    expanded_text: int = 20_000_000
    unpacked_bytes: int = 2_000_000_000
    expansion: int = 200_000_000

    def enforce(self, name: str, amount: float, what: str, span: Span | None = None) -> None:
        """Refuse `what` if `amount` is past the limit called `name`."""
        allowed = getattr(self, name)
        if amount > allowed:
            raise LimitError(
                f"{what}: {amount:,.0f} is past the limit of {allowed:,}",
                span,
                f"If this is intended, raise the limit with --limit {name}=N.",
            )
