"""The runs that the user asked to see from inside."""

from collections.abc import Iterator

from raysca.analysis.findings import Findings
from raysca.analysis.reading.problem_names import problem_label
from raysca.report.blocks import Block, Chart, Warnings
from raysca.report.figures.palette import looks
from raysca.report.figures.search import search_figure


def blocks(findings: Findings) -> Iterator[Block]:
    for trace in findings.traces:
        label, problem = trace.cell.algorithm, trace.cell.problem
        if trace.mismatch:
            yield Warnings([trace.mismatch])
        caption = f"Run {trace.run} of {label} on {problem_label(problem)}."
        if trace.landscape:
            caption += " The history shows a sample of the members, early ones yellow and late ones blue, and the best"
            caption += " point as a star. Lighter ground is better"
            caption += "; hatched ground is infeasible." if trace.landscape.constrained else "."
            if problem.dim > 2:
                caption += " The ground is a slice through the best point."
            if trace.landscape.constrained:
                caption += " Mean fitness is what steered the search."
        caption += (
            " Diversity is the mean distance of a coordinate from the population's median. Exploration is diversity "
            "in percent of its peak, and exploitation the rest."
        )
        figure = search_figure(trace, looks(findings.results.algorithms)[label].colour)
        yield Chart(f"trace_{label}_{problem.name}_d{problem.dim}_run{trace.run}", caption, figure)
