"""Models."""

from __future__ import annotations

import os
from collections.abc import Mapping

from . import _native, _toml


class Model:
    """A checked model. It never changes; `set` and `update` give a new one."""

    def __init__(self, tables: Mapping[str, object]) -> None:
        """Read the tables of a model file from a dictionary. Files that it names are found from the current folder."""
        if not isinstance(tables, Mapping):
            raise TypeError("karb.Model takes a dictionary of tables; for a file, use karb.Model.open")
        self._native = _native.Model.parse(_toml.document(tables))

    @classmethod
    def open(cls, path: str | os.PathLike[str], changes: Mapping[str, object] = {}, *, trust: bool = False) -> Model:
        """Read a model file or a deck, with `changes` as for `update`.

        `trust` runs a `.geo` script even where the kernel cannot confine it.
        """
        return cls._of(_native.Model.open(path, _settings(changes), trust))

    @classmethod
    def parse(cls, text: str) -> Model:
        """Read the text of a model file."""
        return cls._of(_native.Model.parse(text))

    @classmethod
    def _of(cls, native: _native.Model) -> Model:
        model = cls.__new__(cls)
        model._native = native
        return model

    def set(self, key: str, value: object) -> Model:
        """This model with one key changed, such as "load.ratio", or "load.apply.0.force" in a list."""
        return self.update({key: value})

    def update(self, changes: Mapping[str, object]) -> Model:
        """This model with several keys changed at once."""
        return self._of(self._native.changed(_settings(changes)))

    def to_toml(self) -> str:
        """The text of this model, with every default filled in."""
        return self._native.to_toml()

    def describe(self) -> str:
        """What `karb check` says of it."""
        return self._native.describe()

    def __repr__(self) -> str:
        return f"karb.Model.parse({self.to_toml()!r})"

    def __deepcopy__(self, memo: object) -> Model:
        return self

    def __reduce__(self) -> tuple[object, tuple[str]]:
        """Another process reads it again as it was written, so that its defaults still follow its keys."""
        return Model.parse, (self._native.as_written(),)


def _settings(changes: Mapping[str, object]) -> list[str]:
    return [f"{key}={_toml.value(value, key)}" for key, value in changes.items()]
