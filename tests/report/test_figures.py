"""What the figures show, read back from matplotlib's artists."""

import io
import math

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.text import Text
from support.studies import results_of

from raysca.analysis.findings import Findings
from raysca.report.blocks import Chart
from raysca.report.figures.canvas import house_style, rendered
from raysca.report.figures.designs import routes_figure
from raysca.report.figures.grid import pages
from raysca.report.figures.scales import Scale, set_evaluations_axis
from raysca.report.sections import SECTIONS
from raysca.store.manifest import ProblemInfo

LABELS = ["sca", r"_$\bad{$ 50%", "a long label that has $x^2$ in it"]
PROBLEMS = [
    ProblemInfo("plain", 2),
    ProblemInfo("huge", 2),
    ProblemInfo("profit", 2, maximize=True),
    ProblemInfo("infeasible", 2, 0),
    ProblemInfo("a $very$ long name that goes on and on", 100, 5, note=r"Between $\bad{ and $6. " * 9),
]


@pytest.fixture(autouse=True)
def style():
    with house_style():
        yield


@pytest.fixture(scope="module")
def figures(tmp_path_factory):
    values = {
        label: {
            "plain": [100 * place + value for value in (100, 110, 120, 130, 190)],
            "huge": [1e200 * (10 * place + run + 1) for run in range(5)],
            "profit": [run - 10 * place for run in range(5)],
            "infeasible": [(1, 1 + place), math.inf],
            PROBLEMS[-1].name: [5, 6 + place, 1000, (1, 1)],
        }
        for place, label in enumerate(LABELS)
    }
    findings = Findings(results_of(tmp_path_factory.mktemp("figures"), values, PROBLEMS))
    with house_style():
        blocks = [block for _, section in SECTIONS for block in section(findings)]
        found = {block.name: block.figure for block in blocks if isinstance(block, Chart)}
        for figure in found.values():
            rendered(figure, "png")
    return found


def drawn_texts(figure, monkeypatch):
    """Each text that drawing the figure prints, with its box in pixels."""
    found, draw = [], Text.draw

    def record(text, renderer):
        draw(text, renderer)
        if text.get_visible() and text.get_text():
            found.append((text.get_text(), text.get_window_extent(renderer)))

    monkeypatch.setattr(Text, "draw", record)
    FigureCanvasAgg(figure).draw()
    return found


@pytest.mark.parametrize("name", ["boxes", "convergence", "critical_difference", "ecdf", "rank_heat_map"])
def test_labels_are_whole_and_apart(figures, name, monkeypatch):
    figure = figures[name]
    texts = drawn_texts(figure, monkeypatch)
    for label in LABELS:
        assert any(text.startswith(label) for text, _ in texts), label
    for index, (text, box) in enumerate(texts):
        assert (box.min >= 0).all() and (box.max <= figure.bbox.max).all(), text
        assert [other for other, other_box in texts[:index] if box.overlaps(other_box)] == [], text
    assert figure.get_figwidth() <= 7


def test_a_box_shows_quartiles_whiskers_and_outliers(figures):
    axes = figures["boxes"].axes[0]
    boxes, whiskers, medians = axes.collections
    assert [label.get_text() for label in axes.get_yticklabels()] == LABELS
    assert set(boxes.get_paths()[1].vertices[:, 0]) == {210, 230}
    assert medians.get_segments()[1][:, 0].tolist() == [220, 220]
    assert [segment.tolist() for segment in whiskers.get_segments()[2:4]] == [[[200, 1], [210, 1]], [[230, 1]] * 2]
    assert axes.lines[0].get_xydata().tolist() == [[190, 0], [290, 1], [390, 2]]


def test_infeasible_runs_are_counted(figures):
    assert [text.get_text() for text in figures["boxes"].axes[3].texts] == ["2 infeasible"] * 3


def ticks(values, side="y"):
    """The scale of some errors, its axis, and the place of each label."""
    axes = Figure().add_subplot(ylabel="Error")
    scale = Scale.covering(np.array(values, float), errors=True)
    scale.apply(axes, side)
    axes.figure.savefig(io.BytesIO(), format="svg")
    axis = axes.xaxis if side == "x" else axes.yaxis
    labels = [label.get_text().replace("\N{MINUS SIGN}", "-") for label in axis.get_ticklabels()]
    return scale, axis, dict(zip(labels, axis.get_ticklocs(), strict=True))


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ([0, 1e-8, 1e4], {"0": 0, "10⁻⁶": 1e-6, "10⁻³": 1e-3, "1": 1, "10³": 1e3}),
        ([-1e-9, 0.1, 100], {"≤ 0": -1e-9, "1": 1, "10": 10, "10²": 100}),
        ([2, 50], {"3": 3, "10": 10, "30": 30}),
        (
            [2e200, 5e201],
            {"3\N{MULTIPLICATION SIGN}10²⁰⁰": 3e200, "10²⁰¹": 1e201, "3\N{MULTIPLICATION SIGN}10²⁰¹": 3e201},
        ),
        ([-3, 5], {"-2.5": -2.5, "0": 0, "2.5": 2.5, "5": 5}),
        ([1e200, 4e200], {"1e200": 1e200, "2e200": 2e200, "3e200": 3e200, "4e200": 4e200}),
    ],
)
def test_a_tick_stands_where_its_value_is_drawn(values, expected):
    scale, _, found = ticks(values)
    assert found == pytest.approx({label: scale.place(np.array([value]))[0] for label, value in expected.items()})


def test_values_that_share_many_digits_are_shown_above_the_first_tick():
    _, axis, found = ticks([5885.332771, 5885.332774])
    assert axis.label.get_text() == "Error above 5885.332771"
    assert list(found) == ["0", "1e-6", "2e-6", "3e-6"]


@pytest.mark.parametrize("values", [[0], [7], [1e-320, 1e308], [-1e308, 1e308], [1, 1 + 3e-13], [1e-320], [math.inf]])
@pytest.mark.parametrize("side", "xy")
@pytest.mark.filterwarnings("error")
def test_extreme_values_get_an_axis(values, side):
    assert len(ticks(values, side)[2]) >= 2


def test_evaluations_are_abbreviated():
    axes = Figure().add_subplot()
    set_evaluations_axis(axes, 100_000)
    assert [label.get_text() for label in axes.get_xticklabels()] == ["0", "25k", "50k", "75k", "100k"]


@pytest.mark.parametrize("coordinates", [[[0, 0], [9, 1], [4, 3]], [[0, 0], [0, 1], [0, 2]], [[1, 1]] * 3])
def test_routes_are_drawn_whole_and_to_scale(coordinates):
    drawing = {"coordinates": coordinates, "routes": [[1, 2]], "lengths": [1], "loads": [1], "layout": "given"}
    figure, _ = routes_figure(drawing, ProblemInfo("p", 2))
    rendered(figure, "png")
    (axes,) = figure.axes
    assert all(axes.viewLim.contains(*point) for point in coordinates)
    per_unit = axes.bbox.size / axes.viewLim.size
    assert per_unit[0] == pytest.approx(per_unit[1], rel=0.01)


def test_pages_are_named_by_dimension_and_number():
    assert list(pages("boxes", {None: [1]})) == [("boxes", [1])]
    found = dict(pages("boxes", {10: [1, 2, 3], 30: [4]}, most=2))
    assert found == {"boxes_d10_1": [1, 2], "boxes_d10_2": [3], "boxes_d30": [4]}
