"""How the members of `mtv_sca_islands` were shared among its producers."""

from collections.abc import Sequence

from matplotlib.figure import Figure
from matplotlib.patches import Patch

from raysca.core.arrays import Floats, Ints
from raysca.report.figures.grid import Grid
from raysca.report.figures.labels import problem_title
from raysca.report.figures.palette import tones
from raysca.report.figures.scales import set_evaluations_axis
from raysca.store.manifest import ProblemInfo


def shares_figure(panels: Sequence[tuple[ProblemInfo, Ints, dict[str, Floats]]]) -> Figure:
    producers = dict.fromkeys(producer for _, _, shares in panels for producer in shares)
    colours = tones(list(producers))
    legend = [(Patch(fc=look.colour), producer) for producer, look in colours.items()]
    grid = Grid([problem for problem, _, _ in panels], legend)
    for index, (problem, evaluations, shares) in enumerate(panels):
        axes = grid.panel(index, problem_title(problem), "Evaluations", "Share of members")
        fills = [colours[producer].colour for producer in shares]
        axes.stackplot(evaluations, *shares.values(), colors=fills, ec="white", lw=0.3)
        set_evaluations_axis(axes, evaluations[-1])
        axes.set_yticks([0, 0.5, 1], ["0", "50%", "100%"])
        axes.set_ylim(0, 1)
    return grid.figure
