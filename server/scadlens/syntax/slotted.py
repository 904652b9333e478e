"""The little of `dataclasses` that nodes and events need. The real one is slow to import."""

from __future__ import annotations

from typing import Any, TypeVar, dataclass_transform

_T = TypeVar("_T")


@dataclass_transform(eq_default=False)
def slotted(cls: type[_T]) -> type[_T]:
    """Gives a class slots and an `__init__` for its annotated fields, after those of its base.

    Annotating a field of the base again only narrows its type.
    """
    inherited = getattr(cls, "__match_args__", ())
    own = tuple([field for field in cls.__annotations__ if field not in inherited])
    fields = (*inherited, *own)
    members: dict[str, Any] = {
        k: v for k, v in vars(cls).items() if k not in ("__dict__", "__weakref__")
    }
    body = "; ".join(f"self.{field} = {field}" for field in fields)
    exec(f"def __init__(self, {', '.join(fields)}): {body}", {}, members)
    return type(
        cls.__name__, cls.__bases__, {**members, "__slots__": own, "__match_args__": fields}
    )
