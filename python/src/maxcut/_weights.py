"""Finds the weights of edges among their attributes."""

from __future__ import annotations

import numbers
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from ._numbers import Number, number

# These hold numbers that only describe or draw.
_HARMLESS = frozenset(
    {"id", "key", "index", "label", "name", "type", "color", "colour", "time", "timestamp", "date", "year", "width"}
    | {"x", "y", "z", "size", "group", "community", "block", "bipartite", "subset", "linear_index"}
)


def unused_number(payloads: Iterable[object]) -> str | None:
    """Returns the name of an attribute that holds a number, and so may be part of the problem."""
    for payload in payloads:
        for name, value in payload.items() if isinstance(payload, Mapping) else ():
            if name not in _HARMLESS and isinstance(value, numbers.Number) and not isinstance(value, bool):
                return repr(name)
    return None


def weights_of(payloads: Sequence[Any], weight: str | None) -> list[Number]:
    """Returns a weight for each edge, from its number, its dict of attributes, or None."""
    if weight is None:
        return [1] * len(payloads)
    attributed = [type(p) is dict or (type(p) not in (int, float) and isinstance(p, Mapping)) for p in payloads]
    attributes = [p for p, is_dict in zip(payloads, attributed, strict=True) if is_dict]
    if attributes and not any(weight in p for p in attributes):
        other = unused_number(attributes)
        if other is not None or weight != "weight":
            advice = "give weight=None" if other is None else f"give weight={other}, or weight=None"
            raise ValueError(f"no edge has the attribute {weight!r}; {advice} if each weighs 1")
    return [
        number(p.get(weight, 1) if is_dict else 1 if p is None else p)
        for p, is_dict in zip(payloads, attributed, strict=True)
    ]
