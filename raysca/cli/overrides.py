"""Settings on the command line. Hydra parses them, once names and paths have been quoted for it."""

import itertools
import re
from dataclasses import dataclass
from typing import Any

from hydra.core.config_loader import ConfigLoader
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Override, Transformer
from hydra.errors import HydraException

from raysca.cli.config_tree import EXPERIMENT
from raysca.core.errors import InputError
from raysca.study.settings import text_keys

PART = "part"
_LISTS = ("algorithms", "problems", PART)
_TEXTS = {EXPERIMENT, "hydra.run.dir", "hydra.sweep.dir", "hydra.sweep.subdir", *text_keys()}
_SWEEP_FUNCTION = r"(choice|range|glob|sort|shuffle|interval|tag|str)\(.*\)"
_MOST_JOBS = 10_000


@dataclass(frozen=True)
class Setting:
    prefix: str  # +, ++, ~ or none
    key: str
    value: Any
    text: str | None  # the value in Hydra's grammar; a bare ~key has none
    typed: str  # the word, as if it had been typed for this job alone
    swept: bool = False

    def __str__(self) -> str:
        return f"{self.key}={','.join(map(str, self.value)) if isinstance(self.value, list) else self.value}"


def jobs(words: list[str], multirun: bool, loader: ConfigLoader) -> list[list[Setting]]:
    """The settings of each job: one job, or with `multirun` one for each combination of the swept values."""
    kept: list[list[Setting]] = []
    for word in words:
        values = choices(word, multirun, loader)
        if values[0].swept and not multirun:
            key, _, text = word.partition("=")
            raise InputError(f"{word} is a sweep. Add --multirun, or write a list: '{key}=[{text}]'.")
        kept = [earlier for earlier in kept if not (earlier[0].swept and earlier[0].key == values[0].key)] + [values]
    found = list(itertools.islice(itertools.product(*kept), _MOST_JOBS + 1))
    if len(found) > _MOST_JOBS:
        raise InputError(f"A sweep must have from 1 to {_MOST_JOBS:,} jobs.")
    return [list(job) for job in found]


def choices(word: str, multirun: bool, loader: ConfigLoader) -> list[Setting]:
    written, equals, text = word.partition("=")
    key = written.lstrip("+~")
    prefix = "~" if written.startswith("~") else written.removesuffix(key)
    if not equals:
        if prefix == "~":
            return [Setting(prefix, key, None, None, word)]
        raise InputError(f"{word!r} is not a setting. Write key=value, and quote lists: 'algorithms=[sca,mtv_sca]'.")
    override = _parse(key, text, multirun, loader)
    if not override.is_sweep_override():
        return [Setting(prefix, key, override.value(), override.get_value_string(), word)]
    if key.startswith(("hydra.", "hydra/")) or not override.is_discrete_sweep():
        raise InputError(f"{word} cannot be swept. Sweep a study's setting, over a list or range(start,stop,step).")
    found = []
    for item in itertools.islice(override.sweep_iterator(_written), _MOST_JOBS + 1):
        one = _parse(key, str(item), False, loader)
        typed = f"{written}={one.value() if isinstance(one.value(), str) else item}"
        found.append(Setting(prefix, key, one.value(), one.get_value_string(), typed, swept=True))
    if not found:
        raise InputError(f"{word} gives no value. A sweep must have from 1 to {_MOST_JOBS:,} jobs.")
    return found


def _written(element: Any) -> str:
    return quoted(element) if isinstance(element, str) else Transformer.str(element)


def _parse(key: str, text: str, multirun: bool, loader: ConfigLoader) -> Override:
    """Names and paths need no quoting for Hydra, though its grammar refuses many and reads 001 as a number."""
    attempts = [text]
    if key in _TEXTS and text != "null" and not text.startswith(("'", '"')):
        splits = multirun and not key.startswith("hydra.")
        items = re.split(r",(?![^{]*\})", text) if splits else [text]  # not within ${oc.env:NAME,default}
        attempts = [text] if re.fullmatch(_SWEEP_FUNCTION, text) else [",".join(map(quoted, items))]
    elif key in _LISTS and text.startswith("[") and text.endswith("]"):
        attempts.append(f"[{','.join(quoted(item.strip()) for item in text[1:-1].split(','))}]")
    elif (key in _LISTS and not text.startswith("[")) or key.endswith(".name"):
        attempts.append(quoted(text))
    group = key.partition("@")[0] if text.startswith("glob(") else "key"  # Hydra's keys cannot hold every label
    for attempt in attempts:
        try:
            return OverridesParser.create(loader).parse_overrides([f"{group}={attempt}"])[0]
        except HydraException:
            continue
    raise InputError(f"Cannot read {key}={text}. Check its brackets and quotes, and quote the whole for the shell.")


def quoted(text: str) -> str:
    """In Hydra's single quotes, where only the backslashes before a quote are doubled."""
    return "'" + re.sub(r"(\\*)('|$)", lambda found: 2 * found[1] + ("\\'" if found[2] else ""), text) + "'"
