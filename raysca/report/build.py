"""Writes report.html, tables/ and figures/ from the ordered list of sections."""

import base64
from pathlib import Path
from typing import Any

import jinja2

from raysca.analysis.findings import Findings
from raysca.analysis.reading.results import Results
from raysca.report.blocks import Block, Chart, Table
from raysca.report.figures.canvas import house_style, rendered
from raysca.report.latex import as_latex
from raysca.report.output import PAGE, Names, Output, output_to
from raysca.report.plain_tables import as_csv, as_markdown, grouped, text_columns
from raysca.report.sections import SECTIONS
from raysca.report.sections.verdict import heading

_TABLE_FORMATS = {"csv": as_csv, "md": as_markdown, "tex": as_latex}
_PIXELS_PER_INCH = 140  # on the page


def write_report(results: Results, folder: Path, baseline: str | None = None) -> None:
    write_findings(Findings(results, baseline), folder)


def write_findings(findings: Findings, folder: Path) -> None:
    names = Names()
    with output_to(folder, "report") as output, house_style():
        # Each figure is written as soon as it is drawn, so that only one is in memory.
        sections = [(title, [_publish(b, output, names) for b in blocks(findings)]) for title, blocks in SECTIONS]
        title, scope = heading(findings)
        environment = jinja2.Environment(
            loader=jinja2.PackageLoader("raysca.report", ""),
            autoescape=True,
            trim_blocks=True,
            lstrip_blocks=True,
            undefined=jinja2.StrictUndefined,
        )
        filled = [section for section in sections if section[1]]
        output.write(PAGE, environment.get_template("page.html").render(title=title, scope=scope, sections=filled))


def _publish(block: Block, output: Output, names: Names) -> dict[str, Any]:
    """Write the block's files, and return what the page shows of it."""
    if isinstance(block, Table):
        stem = f"tables/{names[block.name]}"
        for suffix, form in _TABLE_FORMATS.items():
            output.write(f"{stem}.{suffix}", form(block))
        return {"kind": "table", "table": block, "groups": grouped(block), "left": text_columns(block), "stem": stem}
    if isinstance(block, Chart):
        name = names[block.name]
        svg = rendered(block.figure, "svg")
        output.write(f"figures/{name}.svg", svg)
        output.write(f"figures/{name}.pdf", rendered(block.figure, "pdf"))
        if block.overview:
            output.write(f"figures/overview/{name}.png", rendered(block.figure, "png"))
        width = round(block.figure.get_figwidth() * _PIXELS_PER_INCH)
        image = base64.b64encode(svg).decode()
        return {"kind": "chart", "caption": block.caption, "image": image, "width": width, "stem": f"figures/{name}"}
    return {"kind": type(block).__name__.lower(), "block": block}
