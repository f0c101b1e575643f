"""`raysca list`: what can be named in the settings."""

import argparse
import textwrap
from collections.abc import Iterator

_WIDTH = 120


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("what", nargs="?", metavar="|".join(_SECTIONS), help="only these")


def run(arguments: argparse.Namespace) -> int:
    from raysca.core.errors import unknown

    if arguments.what not in (None, *_SECTIONS):
        raise unknown("list", arguments.what, _SECTIONS)
    for title, rows in _SECTIONS.items():
        if arguments.what in (None, title):
            print(f"{title}:")
            for name, text in rows():
                print(textwrap.fill(text, _WIDTH, initial_indent=f"  {name:<19}", subsequent_indent=" " * 21))
            print()
    return 0


def _algorithms() -> Iterator[tuple[str, str]]:
    from raysca.algorithms.registry import builtin, families
    from raysca.core.algorithm import parameters_of

    for name in families():
        kind = builtin(name)
        yield name, (kind.__doc__ or "").splitlines()[0]
        yield "", " ".join(f"{key}={_written(value)}" for key, value in parameters_of(kind()).items())


def _written(value: object) -> str:
    """As on the command line."""
    if value is None:
        return "null"
    return str(value).lower() if isinstance(value, bool) else str(value)


def _problems() -> Iterator[tuple[str, str]]:
    from raysca.problems.catalogue import dims_text, file_members, file_suites, numbered_suites

    for suite, members in numbered_suites().items():
        by_dims: dict[str, dict[str, list[str]]] = {}
        for own, member in members.items():
            by_dims.setdefault(dims_text(member), {}).setdefault(member.name, []).append(own)
        groups = [f"{_joined(list(names.values()))} (D = {dims})" for dims, names in by_dims.items()]
        yield suite, "; ".join(groups)
    for suite in file_suites():
        yield suite, ", ".join(file_members(suite))


def _joined(members: list[list[str]]) -> str:
    """Each member by all its names, with runs of bare numbers as ranges."""
    spans: list[list[str]] = []
    for names in members:
        name = "=".join(names)
        if spans and name[1:].isdigit() and spans[-1][-1] == f"f{int(name[1:]) - 1}":
            spans[-1][1:] = [name]
        else:
            spans.append([name])
    return ", ".join("-".join(span) for span in spans)


def _experiments() -> Iterator[tuple[str, str]]:
    from raysca.cli.experiments import available
    from raysca.files.text import read_text

    for name, path in available().items():
        comments = [line[1:].strip() for line in read_text(path, exact=False).splitlines() if line.startswith("#")]
        yield name, next((comment for comment in comments if not comment.startswith("@")), str(path))


_SECTIONS = {"algorithms": _algorithms, "problems": _problems, "experiments": _experiments}
