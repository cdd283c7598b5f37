"""Python's values as TOML text, which karb then reads as it reads a file."""

import json
import numbers
import os
from collections.abc import Mapping

from ._errors import InputError


def document(tables: Mapping[str, object]) -> str:
    """A line for each key of each table, so that an error quotes no more than it must."""
    lines = []
    for name, table in _entries(tables):
        inner = _entries(table) if isinstance(table, Mapping) else []
        lines += [f"{_key(name)}.{_key(key)} = {value(item, f'{name}.{key}')}" for key, item in inner]
        if not inner:
            lines.append(f"{_key(name)} = {value(table, name)}")
    return "\n".join(lines)


def value(item: object, key: str) -> str:
    """One value, on one line. NumPy's arrays and numbers, tuples and paths are taken too."""
    if hasattr(item, "tolist"):
        item = item.tolist()
    if isinstance(item, bool):
        return str(item).lower()
    if isinstance(item, numbers.Real):
        return repr(float(item))
    if isinstance(item, str | os.PathLike):
        return _quoted(os.fspath(item))
    if isinstance(item, Mapping):
        return "{" + ", ".join(f"{_key(name)} = {value(own, f'{key}.{name}')}" for name, own in _entries(item)) + "}"
    if isinstance(item, list | tuple | range):
        return "[" + ", ".join(value(own, key) for own in item) + "]"
    problem, cure = f"a model cannot hold {item!r}", "give a number, text, True or False, a list or a dictionary"
    raise InputError(f"{problem}\n  ┌ {key}\n  = {cure}", problem, key, cure)


def _entries(table: Mapping[str, object]) -> list[tuple[str, object]]:
    """A key whose value is None is left out."""
    return [(str(name), item) for name, item in table.items() if item is not None]


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")


def _key(name: str) -> str:
    return name if name.isascii() and name.isidentifier() else _quoted(name)
