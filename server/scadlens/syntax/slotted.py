"""The little of `dataclasses` that the tree needs. The real one adds a quarter to start-up time."""

from __future__ import annotations

from typing import Any, TypeVar, dataclass_transform

_T = TypeVar("_T")


@dataclass_transform(eq_default=False)
def slotted(cls: type[_T]) -> type[_T]:
    """Gives a class slots and an `__init__` for its annotated fields, after those of its base."""
    own = tuple(cls.__annotations__)
    fields = (*getattr(cls, "__match_args__", ()), *own)
    members: dict[str, Any] = {
        k: v for k, v in vars(cls).items() if k not in ("__dict__", "__weakref__")
    }
    body = "; ".join(f"self.{field} = {field}" for field in fields)
    exec(f"def __init__(self, {', '.join(fields)}): {body}", {}, members)
    return type(
        cls.__name__, cls.__bases__, {**members, "__slots__": own, "__match_args__": fields}
    )
