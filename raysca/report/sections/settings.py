"""What was run, on what, and the command that repeats it."""

import json
from collections.abc import Iterable, Iterator

import yaml

from raysca.analysis.findings import Findings
from raysca.files.passwords import command_without_passwords, settings_without_passwords
from raysca.report.blocks import Block, Code, Table
from raysca.report.entries import without_empty_columns
from raysca.store.study import manifest_of


def blocks(findings: Findings) -> Iterator[Block]:
    results = findings.results
    if any(cell.parts for cell in results.cells.values()):
        yield _algorithms(findings)
    if results.files:
        yield f"Results from elsewhere: {', '.join(map(str, results.files))}"
    for study in results.studies:
        manifest = manifest_of(study)
        which = f" of {study.folder}" * (len(results.studies) > 1)
        # The files of an older study may hold a password, and a report is made to be passed on.
        facts = {"settings": settings_without_passwords(manifest.settings), "environment": manifest.environment}
        yield Code(yaml.safe_dump(facts, sort_keys=False, allow_unicode=True), f"All settings and versions{which}")
        yield f"To repeat the study{which.replace(' of', ' in', 1)}:"
        yield Code(command_without_passwords(manifest.command))


def _span(numbers: Iterable[int | None]) -> str:
    known = sorted({number for number in numbers if number is not None})
    return " to ".join(f"{number:,}" for number in dict.fromkeys(known[:1] + known[-1:]))


def _algorithms(findings: Findings) -> Table:
    rows = []
    for label in findings.algorithms:
        infos = [part.info for key, cell in findings.results.cells.items() if key[0] == label for part in cell.parts]
        variants = dict.fromkeys(
            ", ".join(
                f"{name} = {json.dumps(value)}" for name, value in info.parameters.items() if name != "population"
            )
            for info in infos
        )
        if infos:
            sizes = [_span(getattr(info, name) for info in infos) for name in ("population", "budget", "iterations")]
            rows.append([label, infos[0].method * (infos[0].method != label), *sizes, "; or ".join(variants)])
    header = ["Algorithm", "Method", "Population", "Evaluations", "Iterations", "Parameters"]
    return without_empty_columns(Table("settings", "Algorithms", "A range covers the problems.", header, rows))
