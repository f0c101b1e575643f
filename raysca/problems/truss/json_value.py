"""Values of a JSON document that know their place in it, so that an error can name them."""

import json
import math
import reprlib
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from raysca.core.errors import InputError, unknown
from raysca.core.limits import real_number, whole_number

_LARGEST = 1e50  # products of a few such numbers stay finite


@dataclass(frozen=True)
class JsonValue:
    """Its methods return the value as one type, or raise an InputError that names its place."""

    value: Any
    place: str = ""  # such as "member 3, nodes"

    def must_be(self, wanted: str) -> InputError:
        shown = "an object" if isinstance(self.value, _JsonObject) else reprlib.repr(self.value)
        return InputError(f"{self.place or 'The file'} must be {wanted}, not {shown}.")

    def fields(self, required: Sequence[str], optional: Sequence[str] = ()) -> dict[str, "JsonValue"]:
        """An object's values by key, which may be written in any case. An optional null counts as left out."""
        if not isinstance(self.value, _JsonObject):
            raise self.must_be("an object in braces")
        spelling = {key.lower(): key for key in (*required, *optional)}
        prefix = f"{self.place}: " if self.place else ""
        found: dict[str, JsonValue] = {}
        for written, value in self.value.pairs:
            key = spelling.get(written.strip().lower())
            if key is None:
                raise InputError(f"{prefix}{unknown('key', written, spelling.values())}")
            if key in found:
                raise InputError(f"{prefix}The key {key!r} is given twice.")
            found[key] = JsonValue(value, f"{self.place}, {key}" if self.place else key)
        for key in required:
            if key not in found:
                raise InputError(f"{prefix}The key {key!r} is missing.")
        return {key: field for key, field in found.items() if field.value is not None or key in required}

    def items(self, noun: str, most: int) -> list["JsonValue"]:
        """A list's entries, each called `noun` and its number."""
        if not isinstance(self.value, list) or not self.value:
            raise self.must_be("a list of at least one entry")
        if len(self.value) > most:
            raise InputError(f"{self.place} has {len(self.value):,} entries; the limit is {most:,}.")
        return [JsonValue(value, f"{noun} {number}") for number, value in enumerate(self.value, 1)]

    def exactly(self, count: int) -> list["JsonValue"]:
        if not isinstance(self.value, list) or len(self.value) != count:
            raise self.must_be(f"a list of {count} values")
        return [JsonValue(value, self.place) for value in self.value]

    def number(self) -> float:
        number = real_number(self.place, self._scalar())
        if abs(number) > _LARGEST:
            raise self.must_be(f"within +-{_LARGEST:g}")
        return number

    def positive(self) -> float:
        if self.number() <= 0:
            raise self.must_be("above 0")
        return self.number()

    def whole(self, low: int, high: float = math.inf) -> int:
        return whole_number(self.place, self._scalar(), low, high)

    def flag(self) -> bool:
        if self.value not in (True, False):  # 1 and 0 too
            raise self.must_be("true or false")
        return bool(self.value)

    def text(self) -> str:
        if not isinstance(self.value, str):
            raise self.must_be("text in quotes")
        return " ".join(self.value.encode(errors="replace").decode().split())

    def keyword(self, *choices: str) -> str:
        word = self.text().lower()
        if word not in choices:
            raise InputError(f"{self.place}: {unknown('value', self.value, choices)}")
        return word

    def _scalar(self) -> Any:
        if isinstance(self.value, list | _JsonObject):
            raise self.must_be("a number")
        return self.value


@dataclass(frozen=True, repr=False)
class _JsonObject:
    """A JSON object as written: a dict would hide a repeated key."""

    pairs: list[tuple[str, Any]]

    def __repr__(self) -> str:
        return "{...}"


def parse(text: str) -> JsonValue:
    if not text.strip():
        raise InputError("The file is empty.")
    try:
        return JsonValue(json.loads(text, object_pairs_hook=_JsonObject, strict=False))
    except json.JSONDecodeError as error:
        raise InputError(f"Not valid JSON at line {error.lineno}, column {error.colno}: {error.msg}.") from None
    except (ValueError, RecursionError):
        raise InputError("The JSON is nested too deeply, or holds a number of thousands of digits.") from None
