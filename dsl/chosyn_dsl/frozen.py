"""Frozen dataclasses that are defined in a quarter of the time. A run defines a hundred of them before it starts.

`dataclass(frozen=True)` compiles six methods for each class. Here only `__init__` is compiled, all classes share the
methods that compare and show, and it is mypy that refuses an assignment. Classes of the public API use `dataclass`.
"""

from dataclasses import dataclass, field
from typing import Any, TypeVar, dataclass_transform

Class = TypeVar("Class")


@dataclass_transform(frozen_default=True, field_specifiers=(field,))
def frozen(cls: type[Class]) -> type[Class]:
    cls.__doc__ = cls.__doc__ or cls.__name__  # or dataclass would work out a signature for it
    for name, method in (("__eq__", _equal), ("__hash__", _hash), ("__repr__", _shown)):
        if name not in vars(cls):
            setattr(cls, name, method)
    return dataclass(eq=False, repr=False)(cls)


def _values(self: Any) -> tuple[object, ...]:
    return tuple([getattr(self, name) for name in self.__dataclass_fields__])


def _equal(self: object, other: object) -> bool:
    return type(other) is type(self) and _values(self) == _values(other)


def _hash(self: object) -> int:
    return hash(_values(self))


def _shown(self: Any) -> str:
    values = ", ".join(f"{name}={getattr(self, name)!r}" for name in self.__dataclass_fields__)
    return f"{type(self).__qualname__}({values})"
