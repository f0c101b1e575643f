"""How quickly the algorithms get there: convergence curves, and the share of targets reached."""

from collections.abc import Iterator

import numpy as np

from raysca.analysis.findings import Findings
from raysca.analysis.statistics.curves import band
from raysca.analysis.statistics.targets import TARGETS, ladder, share_reached
from raysca.core.wording import counted, listed
from raysca.report.blocks import Block, Chart
from raysca.report.figures.convergence import CROWDED_PER_PAGE, MOST_BANDS, MOST_COLOURED, convergence_figure, crowded
from raysca.report.figures.ecdf import ecdf_figure
from raysca.report.figures.grid import PER_PAGE, pages
from raysca.report.figures.palette import Look, looks
from raysca.store.manifest import ProblemInfo

_HIGHLIGHTED = 10
_ECDF_POINTS = 120


def blocks(findings: Findings) -> Iterator[Block]:
    groups = {dim: [p for p in group if findings.curves_on(p)] for dim, group in findings.groups.items()}
    drawn = {key[0] for key, curves in findings.curves.items() if curves}
    if not drawn:
        return
    if absent := [label for label in findings.algorithms if label not in drawn]:
        yield f"Only final values are known for {listed(absent)}."
    styles = looks(findings.results.algorithms)
    caption = "The median of the best so far"
    caption += ", with a band between the quartiles." if len(drawn) <= MOST_BANDS else "; bands would hide each other."
    if len(drawn) > MOST_COLOURED:
        chosen = {findings.baseline, *findings.order[:_HIGHLIGHTED]}
        styles = {label: look for label, look in styles.items() if label in chosen}
        caption += f" The best {_HIGHLIGHTED} and the baseline are in colour."
    if any(np.isinf(run.loss[0]) for curves in findings.curves.values() for run in curves):
        caption += " A curve starts once more than half of its runs are feasible."
    for index, (name, problems) in enumerate(
        pages("convergence", groups, CROWDED_PER_PAGE if crowded(len(drawn)) else PER_PAGE)
    ):
        panels = [(p, {label: band(runs, p) for label, runs in findings.curves_on(p).items()}) for p in problems]
        yield Chart(name, caption, convergence_figure(panels, styles), overview=not index)
    for index, (name, problems) in enumerate(pages("ecdf", groups, len(findings.problems))):
        yield from _ecdf(findings, name, problems, styles, not index)


def _ecdf(
    findings: Findings, name: str, group: list[ProblemInfo], styles: dict[str, Look], main: bool
) -> Iterator[Chart]:
    """Only problems that all the algorithms drawn have run count, so that each faces the same targets."""
    curves = [(problem, findings.curves_on(problem)) for problem in group if problem.optimum is not None]
    if not curves:
        return
    labels = max((list(runs) for _, runs in curves), key=len)
    curves = [(problem, runs) for problem, runs in curves if runs.keys() >= set(labels)]
    end = max(run.evaluations[-1] / p.dim for p, runs in curves for label in labels for run in runs[label])
    per_dim = np.geomspace(min(1, end / 10), end * (1 + 1e-12), _ECDF_POINTS)
    shares = {label: np.zeros(_ECDF_POINTS) for label in labels}
    for problem, runs in curves:
        targets = ladder(problem, [run for label in labels for run in runs[label]])
        for label in labels:
            shares[label] += share_reached(runs[label], targets, per_dim * problem.dim) / len(curves)
    caption = (
        f"The share of targets reached, over all runs on {counted(len(curves), 'problem')} with a known optimum. Each "
        f"problem has {TARGETS} target errors, evenly spaced on a log scale from that of a typical first feasible "
        "point down to a success. The legend is in the order of the final shares."
    )
    yield Chart(name, caption, ecdf_figure(per_dim, shares, [problem for problem, _ in curves], styles), main)
