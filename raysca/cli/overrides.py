"""Settings on the command line, in Hydra's grammar."""

import itertools
import re
from dataclasses import dataclass
from typing import Any

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Override
from hydra.errors import HydraException

from raysca.core.errors import InputError, unknown
from raysca.study.settings import keys, text_keys

EXPERIMENT, PART = "experiment", "part"
_LISTS = ("algorithms", "problems", PART)
_MOST_JOBS = 10_000


@dataclass(frozen=True)
class Setting:
    key: str
    value: Any
    swept: bool = False

    def __str__(self) -> str:
        return f"{self.key}={','.join(map(str, self.value)) if isinstance(self.value, list) else self.value}"


def jobs(words: list[str], multirun: bool) -> list[list[Setting]]:
    """The settings of each job: one job, or with `multirun` one for each combination of the swept values."""
    choices = [_choices(word, multirun) for word in words]
    found = list(itertools.islice(itertools.product(*choices), _MOST_JOBS + 1))
    if not 1 <= len(found) <= _MOST_JOBS:
        raise InputError(f"A sweep must have from 1 to {_MOST_JOBS:,} jobs.")
    return [list(job) for job in found]


def _choices(word: str, multirun: bool) -> list[Setting]:
    written, equals, text = word.partition("=")
    key = written.lstrip("+~")
    if not equals and not written.startswith("~"):
        raise InputError(f"{word!r} is not a setting. Write key=value, and quote lists: 'algorithms=[sca,mtv_sca]'.")
    if key not in (EXPERIMENT, PART, *keys()) and not re.fullmatch(r"algorithms\..+\..+", key):
        if key.startswith("algorithms."):
            raise InputError(f"Name a parameter, as in {key}.population=50.")
        raise unknown("key", key, [EXPERIMENT, PART, *keys()])
    if written.startswith("~"):
        return [Setting(key, None)]
    override = _parse(key, text, multirun)
    if not override.is_sweep_override():
        return [Setting(key, override.value())]
    if not multirun:
        raise InputError(f"{word} is a sweep. Add --multirun, or write a list: '{key}=[{text}]'.")
    try:
        values = list(itertools.islice(override.sweep_string_iterator(), _MOST_JOBS + 1))
    except HydraException:
        raise InputError(f"{word} cannot be swept. Use a list of values or range(start,stop,step).") from None
    return [Setting(key, _parse(key, value, False).value(), swept=True) for value in values]


def _parse(key: str, text: str, multirun: bool) -> Override:
    """Names and paths need no quoting for Hydra, though its grammar refuses many and reads 001 as a number."""
    parser = OverridesParser.create()
    is_text = key in text_keys() or key == EXPERIMENT
    attempts = [text]
    if is_text and text != "null" and not text.startswith(("'", '"')):
        attempts = [",".join(map(_quoted, text.split(","))) if multirun else _quoted(text)]
    elif key in _LISTS and text.startswith("[") and text.endswith("]"):
        attempts.append(f"[{','.join(_quoted(item.strip()) for item in text[1:-1].split(','))}]")
    elif (key in _LISTS and not text.startswith("[")) or key.endswith(".name"):
        attempts.append(_quoted(text))
    for attempt in attempts:
        try:
            return parser.parse_override(f"key={attempt}")
        except HydraException:
            continue
    raise InputError(f"Cannot read {key}={text}. Check its brackets and quotes, and quote the whole for the shell.")


def _quoted(text: str) -> str:
    """In Hydra's single quotes, where only the backslashes before a quote are doubled."""
    return "'" + re.sub(r"(\\*)('|$)", lambda found: 2 * found[1] + ("\\'" if found[2] else ""), text) + "'"
