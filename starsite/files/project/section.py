"""Taking checked values out of a project's JSON."""

from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from starsite.model.errors import InputError
from starsite.model.site_columns import DTYPES

T = TypeVar("T")

_JSON_TYPES: dict[type, tuple[set[type], str]] = {
    str: ({str}, "text"),
    bool: ({bool}, "true or false"),
    int: ({int}, "a whole number"),
    float: ({int, float}, "a number"),
    list: ({list}, "a list"),
    dict: ({dict}, "an object"),
}


class UnknownKeyError(InputError):
    """A project has a key that this release does not know. Passing over it could drop a rule."""


class Section:
    """A JSON object that knows its place in the file, and which of its keys have been read."""

    def __init__(self, content: object, place: str = "") -> None:
        if not isinstance(content, dict):
            raise InputError(f'"{place}" must be an object.')
        self._unread: dict[str, Any] = dict(content)
        self._place = place

    def __contains__(self, key: str) -> bool:
        return self._unread.get(key) is not None

    def optional(self, key: str, value_type: type[T]) -> T | None:
        value = self._unread.pop(key, None)
        if value is None:
            return None
        allowed, words = _JSON_TYPES[value_type]
        if type(value) not in allowed:
            raise InputError(f'"{self._name(key)}" must be {words}.')
        checked: Any = float(value) if value_type is float else value
        return checked  # type: ignore[no-any-return]

    def value(self, key: str, value_type: type[T], default: T | None = None) -> T:
        """Without a default, the key is required."""
        value = self.optional(key, value_type)
        if value is not None:
            return value
        if default is None:
            raise InputError(f'"{self._name(key)}" is missing.')
        return default

    def section(self, key: str) -> "Section":
        return Section(self.value(key, dict, {}), self._name(key))

    def sections(self, key: str) -> list["Section"]:
        items = self.value(key, list, [])
        return [Section(item, f"{self._name(key)}[{index}]") for index, item in enumerate(items)]

    def column(
        self, key: str, value_type: type, count: int | None = None, default: object = None
    ) -> NDArray[Any]:
        """A list as an array. A column whose default is NaN may hold null."""
        if default is not None and self._unread.get(key) is None:
            self._unread.pop(key, None)
            return np.full(count or 0, default, dtype=DTYPES[value_type])
        values = self.value(key, list)
        allowed, words = _JSON_TYPES[value_type]
        nullable = isinstance(default, float) and np.isnan(default)
        if not set(map(type, values)) <= allowed | ({type(None)} if nullable else set()):
            raise InputError(f'Each entry of "{self._name(key)}" must be {words}.')
        if count is not None and len(values) != count:
            raise InputError(f'"{self._name(key)}" has {len(values):,} entries, and needs {count:,}.')
        return np.array(values, dtype=DTYPES[value_type])

    def texts(self, key: str) -> tuple[str, ...]:
        return tuple(self.column(key, str, default=""))

    def named_texts(self, key: str) -> dict[str, str]:
        inner = self.section(key)
        return {name: inner.value(name, str) for name in list(inner._unread)}

    def named_columns(self, key: str, count: int) -> dict[str, NDArray[Any]]:
        inner = self.section(key)
        return {name: inner.column(name, str, count) for name in list(inner._unread)}

    def finish(self) -> None:
        for key in self._unread:
            raise UnknownKeyError(f'"{self._name(key)[:80]}"')

    def _name(self, key: str) -> str:
        return f"{self._place}.{key}" if self._place else key
