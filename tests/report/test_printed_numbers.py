"""Every number that one small report prints, against values from SciPy, the standard library and enumeration.

raysca only stores the runs and writes the report. A table, or a number in any text, that is not expected here fails.
"""

import itertools
import math
import re
import statistics
from typing import NamedTuple

import numpy as np
import pytest
from scipy import stats
from support.printed import Page, csv_rows, latex_rows, latex_text, markdown_rows, numbers_in
from support.studies import results_of

from raysca.core.record import Curve, Outcome
from raysca.report.build import write_report
from raysca.store.manifest import ProblemInfo


class Problem(ProblemInfo):
    """One that can be a key."""

    def __hash__(self):
        return hash((self.name, self.dim))


F5_10 = Problem("cec2017/f5", 10, 500, error_floor=1e-8)
F5_30 = Problem("cec2017/f5", 30, 500, error_floor=1e-8)
SPHERE = Problem("classical/sphere", 3, 0)
STEPS = Problem("classical/steps", 4)
BEAM = Problem("beam", 2, -20, variables=["width", "height"])
PROFIT = Problem("profit", 2, maximize=True)
INFEASIBLE, VIOLATION = -25, 0.5  # one run on the beam, whose value would be a success and the best of all
# Errors where the optimum is known, else values. They are exact in binary, also with the optimum added.
RESULTS = {
    F5_10: {
        "ant": [0, 3, 0, 1.5, 9, 2, 0],
        "bee": [12, 19.5, 11, 30, 14, 10, 13.25],
        "cat": [41, 25, 58, 33, 90.5, 27, 36],
    },
    F5_30: {
        "ant": [50, 62, 47, 81, 55, 49, 58.5],
        "bee": [21, 35, 24, 18, 44.25, 26, 22],
        "cat": [70, 61, 47, 120, 88, 95, 66],
    },
    SPHERE: {
        "ant": [2**-40, 0.25, 2**-30, 1, 0.5, 4, 0.125],
        "bee": [0.75, 0.0625, 2, 6, 2**-35, 3, 1.25],
        "cat": [7, 16, 5, 9, 31, 8, 12],
    },
    STEPS: {  # ant and bee have the same mean
        "ant": [-9, -4, -6, -5, -13, -3, -2],
        "bee": [-7, -4, -1, -16, -8, -3, -3],
        "cat": [1, -2, 4, 3, 11, -1, 2],
    },
    BEAM: {
        "ant": [0.5, 2**-10, 1, 0.25, 3, 0.75, 0.125],
        "bee": [2, 2**-12, None, 0.375, 0.0625, 1.5, 0.4375],
        "cat": [4, 6.5, 3.5, 5, 12, 4.25, 7],
    },
    PROFIT: {
        "ant": [71, 64, 90, 68, 75.5, 66, 70],
        "bee": [60, 65, 52, 69, 41, 58, 63],
        "cat": [30, 44, 12, 38, 47.25, 35, 40],
    },
}
ALGORITHMS, RIVALS, RUNS, BUDGET = ["ant", "bee", "cat"], ["bee", "cat"], 7, 2000
DASH, MINUS, ALMOST = "\N{EN DASH}", "\N{MINUS SIGN}", "\N{ALMOST EQUAL TO}"


def value_of(problem, result):
    return INFEASIBLE if result is None else result + (problem.optimum or 0)


def design_of(problem, algorithm, run):
    return [run + ALGORITHMS.index(algorithm) / 4 + index / 3 for index in range(problem.dim)]


def outcome(problem, algorithm, run, result):
    """Run r starts 1000 away, and is at its final value after 100 r^1.5 evaluations."""
    value, violation = float(value_of(problem, result)), VIOLATION if result is None else 0.0
    start = value - 1000 if problem.maximize else value + 1000
    curve = Curve(np.array([1, arrival(run), BUDGET]), np.array([start, value, value]), np.full(3, violation))
    return Outcome(np.array(design_of(problem, algorithm, run)), value, violation, not violation, BUDGET, 9, curve)


def arrival(run):
    return int(100 * run**1.5)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("printed") / "small"
    values = {
        label: {
            (problem.name, problem.dim): [outcome(problem, label, *run) for run in enumerate(row[label], 1)]
            for problem, row in RESULTS.items()
        }
        for label in ALGORITHMS
    }
    write_report(results_of(folder, values, RESULTS, budget=BUDGET, parameters={"a": 2.5}), folder)
    return folder


# The statistics.


def feasible(problem, label):
    """Best first."""
    return sorted((result for result in RESULTS[problem][label] if result is not None), reverse=problem.maximize)


def losses(problem, label):
    """Less is better, and the infeasible run is far behind."""
    return [1e9 if result is None else -result if problem.maximize else result for result in RESULTS[problem][label]]


def ranks(problem):
    return dict(zip(ALGORITHMS, stats.rankdata([sum(losses(problem, label)) for label in ALGORITHMS]), strict=True))


def mean_rank(label, problems=RESULTS):
    return statistics.mean(ranks(problem)[label] for problem in problems)


def is_best(problem, label):
    return ranks(problem)[label] == min(ranks(problem).values())


def two_sided(null, seen):
    return min(1, 2 * min(np.mean(null <= seen), np.mean(null >= seen)))


def rank_sum(own, other):
    """p and A12."""
    pooled = stats.rankdata([*own, *other])
    null = np.array([sum(chosen) for chosen in itertools.combinations(pooled.tolist(), RUNS)])
    return two_sided(null, pooled[:RUNS].sum()), stats.mannwhitneyu(other, own).statistic / RUNS**2


def signed_rank(own, other):
    """p, R+ and R-, by Pratt's rule."""
    leads = np.subtract(other, own)
    sizes = stats.rankdata(abs(leads))
    signed = sizes * np.sign(leads)
    null = np.array(list(itertools.product([1, -1], repeat=len(leads)))) @ signed
    shared = sizes[leads == 0].sum() / 2
    return two_sided(null, signed.sum()), sizes[leads > 0].sum() + shared, sizes[leads < 0].sum() + shared


def holm_of_two(own, other):
    return min(1, 2 * own) if own <= other else min(1, max(own, 2 * other))


class Comparison(NamedTuple):
    p: float
    holm: float
    effect: float
    verdict: str


def compared(problem, rival, paired):
    found = {}
    for label in RIVALS:
        if paired:
            p, plus, minus = signed_rank(losses(problem, "ant"), losses(problem, label))
            found[label] = p, (plus - minus) / (plus + minus)
        else:
            found[label] = rank_sum(losses(problem, "ant"), losses(problem, label))
    p, effect = found.pop(rival)
    holm = holm_of_two(p, found.popitem()[1][0])
    ahead = effect > (0 if paired else 0.5)
    return Comparison(p, holm, effect, "tie" if holm >= 0.05 else "win" if ahead else "loss")


FRIEDMAN = stats.friedmanchisquare(*([ranks(problem)[label] for problem in RESULTS] for label in ALGORITHMS))


def nemenyi(first, second):
    """Demsar (2006), with 3 algorithms on 6 problems."""
    z = abs(mean_rank(first) - mean_rank(second)) / math.sqrt(3 * 4 / (6 * 6))
    return stats.studentized_range.sf(z * math.sqrt(2), 3, np.inf)


# The tables.


class Field(NamedTuple):
    text: str
    csv: str | float
    bold: bool = False


ABSENT = Field(DASH, "")


def field(value, form, bold=False):
    if value is None:
        return ABSENT
    return Field("0" if value == 0 and "e" in form else format(value, form), float(value), bool(bold))


def p_field(p, bold=False):
    return field(p, ".1e" if p < 0.001 else ".3f", bold and p < 0.05)


def result_field(value, problem, bold=False):
    form = ".7g" if problem.optimum is None else ".2e" if problem in (F5_10, F5_30) else ".3e"
    return field(value, form, bold)


def tally(rival, problems=RESULTS, paired=False):
    verdicts = [compared(problem, rival, paired).verdict for problem in problems]
    wins, ties, defeats = (verdicts.count(verdict) for verdict in ("win", "tie", "loss"))
    return Field(f"{wins} / {ties} / {defeats}", f"win {wins}, tie {ties}, loss {defeats}")


def quantity(problem):
    return "error" if problem.optimum is not None else "value (max)" if problem.maximize else "value"


def ranking_table():
    yield ["Place", "Algorithm", "Mean rank", "D = 10", "D = 30", "Best on", "Nemenyi p", "ant wins / ties / loses"]
    for place, label in enumerate(ALGORITHMS, 1):
        yield [
            str(place),
            label,
            field(mean_rank(label), ".2f", label == "ant"),
            *(field(ranks(problem)[label], ".2f", is_best(problem, label)) for problem in (F5_10, F5_30)),
            str(sum(is_best(problem, label) for problem in RESULTS)),
            *([p_field(nemenyi("ant", label), True), tally(label)] if label in RIVALS else [ABSENT, ABSENT]),
        ]


def score_table():
    yield ["Algorithm", "SE", "SR", "Score 1", "Score 2", "Score"]
    means = {label: [statistics.mean(RESULTS[problem][label]) for problem in (F5_10, F5_30)] for label in ALGORITHMS}
    se = {label: 0.1 * at_10 + 0.2 * at_30 for label, (at_10, at_30) in means.items()}
    sr = {"ant": 0.1 * 1 + 0.2 * 2, "bee": 0.1 * 2 + 0.2 * 1, "cat": 0.1 * 3 + 0.2 * 3}
    for label in ("bee", "ant", "cat"):
        first, second = ((1 - (sums[label] - sums["bee"]) / sums[label]) * 50 for sums in (se, sr))
        parts = [field(number, ".2f") for number in (sr[label], first, second)]
        yield [label, field(se[label], ".3e"), *parts, field(first + second, ".2f", label == "bee")]


def u_score_table():
    yield ["Algorithm", "Rule of 2022", "Rule of 2024"]

    def wins(label, target_of):
        total = 0
        for problem, rival in itertools.product((F5_10, F5_30), set(ALGORITHMS) - {label}):
            own, theirs = (
                [(0, run) if error <= target_of(problem) else (1, error) for run, error in enumerate(errors)]
                for errors in (RESULTS[problem][label], RESULTS[problem][rival])
            )
            total += sum(0.5 if one == other else one < other for one, other in itertools.product(own, theirs))
        return total

    targets = (lambda problem: 1e-8, lambda problem: np.mean(list(RESULTS[problem].values())))
    scores = {label: [wins(label, target) for target in targets] for label in ALGORITHMS}
    best = np.max(list(scores.values()), axis=0)
    for label in sorted(ALGORITHMS, key=lambda label: -scores[label][0]):
        yield [label, *(field(score, ".1f", score == top) for score, top in zip(scores[label], best, strict=True))]


def results_table(problems):
    yield ["Problem", "D", "Statistic", *ALGORITHMS]
    signs = {"win": "+", "tie": ALMOST, "loss": MINUS}
    for problem in problems:
        start = [problem.name, str(problem.dim)]
        samples = {label: feasible(problem, label) for label in ALGORITHMS}
        if problem == BEAM:
            for name, statistic in (("best", min), ("mean", statistics.mean), ("worst", max)):
                yield [*start, f"{name} value", *(field(statistic(runs) - 20, ".7g") for runs in samples.values())]
        means = [result_field(statistics.mean(samples[a]), problem, is_best(problem, a)) for a in ALGORITHMS]
        yield [*start, f"mean {quantity(problem)}", *means]
        yield [*start, "std", *(field(statistics.stdev(runs), ".2e") for runs in samples.values())]
        if problem == BEAM:
            yield [*start, "feasible", Field("7 of 7", 1.0), Field("6 of 7", 6 / 7), Field("7 of 7", 1.0)]
        verdicts = [compared(problem, rival, paired=False).verdict for rival in RIVALS]
        yield [*start, "test", "", *(Field(signs[verdict], verdict) for verdict in verdicts)]
    legend = Field(f"+ / {ALMOST} / {MINUS}", "win / tie / loss")
    yield ["All", "", legend, "", *(tally(rival, problems) for rival in RIVALS)]


def success_fields(problem, label):
    if problem.optimum is None:
        return [ABSENT] * 3
    target = 0.002 if problem == BEAM else 1e-8  # 0.01% of 20
    runs = enumerate(RESULTS[problem][label], 1)
    hits = [arrival(run) for run, error in runs if error is not None and error <= target]
    if not hits:
        return [Field("0%", 0.0), ABSENT, ABSENT]
    expected = (sum(hits) + (RUNS - len(hits)) * BUDGET) / len(hits)
    return [field(len(hits) / RUNS, ".0%"), field(statistics.mean(hits), ",.0f"), field(expected, ",.0f")]


def variation_fields(problem, label):
    if problem in (F5_10, F5_30) or (problem, label) == (STEPS, "cat"):  # whose values have both signs
        return [ABSENT] * 3
    values = [value_of(problem, result) for result in feasible(problem, label)]
    cv = statistics.stdev(values) / abs(statistics.mean(values))
    apd = 100 * statistics.mean(feasible(problem, label)) / 20 if problem == BEAM else None
    return [field(number, ".3g") for number in (cv, cv * RUNS * BUDGET / 1000, apd)]


def statistics_table():
    header = "Problem,D,Quantity,Algorithm,Runs,Feasible,Best,Median,Mean,Worst,Std,Evaluations,Success,To target"
    yield [*header.split(","), "ERT", "CV", "VI", "APD (%)"]
    for problem, label in itertools.product(RESULTS, ALGORITHMS):
        runs = feasible(problem, label)
        yield [
            *(problem.name, str(problem.dim), quantity(problem), label, "7"),
            field(len(runs) / RUNS, ".0%"),
            result_field(runs[0], problem),
            result_field(statistics.median(runs), problem),
            result_field(statistics.mean(runs), problem, is_best(problem, label)),
            result_field(runs[-1], problem),
            field(statistics.stdev(runs), ".2e"),
            Field("2,000", 2000.0),
            *success_fields(problem, label),
            *variation_fields(problem, label),
        ]


def wilcoxon_table():
    yield ["Rival", "Problems", "Rank-sum", "Paired", "R+", f"R{MINUS}", "p", "Holm p"]
    totals = {label: [sum(losses(problem, label)) for problem in RESULTS] for label in ALGORITHMS}
    tests = {rival: signed_rank(totals["ant"], totals[rival]) for rival in RIVALS}
    for rival, other in (RIVALS, RIVALS[::-1]):
        p, plus, minus = tests[rival]
        p_values = [p_field(p), p_field(holm_of_two(p, tests[other][0]), True)]
        yield [rival, "6", tally(rival), tally(rival, paired=True), field(plus, ".1f"), field(minus, ".1f"), *p_values]


def by_problem_table():
    header = "Problem,D,Rival,Rank-sum p,Rank-sum Holm p,A12,Rank-sum verdict,Paired p,Paired Holm p,r,Paired verdict"
    yield header.split(",")
    for problem, rival in itertools.product(RESULTS, RIVALS):
        row = [problem.name, str(problem.dim), rival]
        for test in (compared(problem, rival, paired=False), compared(problem, rival, paired=True)):
            row += [p_field(test.p), p_field(test.holm, True), field(test.effect, ".2f"), test.verdict]
        yield row


def nemenyi_table():
    yield ["Algorithm", *ALGORITHMS]
    for own in ALGORITHMS:
        yield [own, *("" if own == other else p_field(nemenyi(own, other), True) for other in ALGORITHMS)]


def design_table(problem, best_runs, variables):
    """`best_runs` has the best algorithm first."""
    yield ["Variable", *best_runs]
    values = [value_of(problem, feasible(problem, label)[0]) for label in best_runs]
    yield ["value", *(field(value, ".10g", value == values[0]) for value in values)]
    yield ["run", *map(str, best_runs.values())]
    for index, name in enumerate(variables):
        yield [name, *(field(design_of(problem, *best)[index], ".10g") for best in best_runs.items())]


def settings_table():
    yield ["Algorithm", "Method", "Population", "Evaluations", "Parameters"]
    for label in ALGORITHMS:
        yield [label, "sca", "30", "2,000", "a = 2.5"]


class Expected:
    """The first `keys` columns name a row. In print, the first `groups` of them appear only where they change."""

    def __init__(self, rows, keys=1, groups=0):
        self.rows = [[Field(field, field) if isinstance(field, str) else field for field in row] for row in rows]
        self.keys, self.groups = keys, groups

    def printed(self):
        rows = [[(field.text, field.bold) for field in row] for row in self.rows]
        shown = rows[:1]
        for above, row in itertools.pairwise(rows):
            repeated = row[: self.groups] == above[: self.groups]
            shown.append([("", False)] * self.groups + row[self.groups :] if repeated else row)
        return shown


@pytest.fixture(scope="module")
def tables():
    return {
        "ranking": Expected(ranking_table(), 2),
        "cec2017_score": Expected(score_table()),
        "u_score": Expected(u_score_table()),
        "results_d10": Expected(results_table([F5_10]), 3, 2),
        "results_d30": Expected(results_table([F5_30]), 3, 2),
        "results": Expected(results_table([SPHERE, STEPS, BEAM, PROFIT]), 3, 2),
        "statistics": Expected(statistics_table(), 4, 3),
        "wilcoxon": Expected(wilcoxon_table()),
        "wilcoxon_by_problem": Expected(by_problem_table(), 3, 2),
        "nemenyi": Expected(nemenyi_table()),
        "design_beam": Expected(design_table(BEAM, {"bee": 2, "ant": 2, "cat": 3}, ["width", "height"])),
        "design_profit": Expected(design_table(PROFIT, {"ant": 3, "bee": 4, "cat": 5}, ["x1", "x2"])),
        "settings": Expected(settings_table()),
    }


# The sentences. The ranks on the six problems are 1, 2, 1, 1.5, 1, 1 for ant, which sum to 7.5; 2, 1, 2, 1.5, 3, 2 for
# bee (11.5); and 3, 3, 3, 3, 2, 3 for cat (17). Friedman's statistic is (4.5^2 + 0.5^2 + 5^2) / 6 / (1 - 6 / 144) =
# 7.91, and with two degrees of freedom p = exp(-7.91 / 2) = 0.019. The critical difference is 2.343 sqrt(1 / 3) = 1.35.
STATEMENTS = [
    "ant ranks first, with a mean rank of 1.25 on 6 problems.",
    "Over all problems, ant is significantly better than cat; it is not significantly different from bee "
    "(Friedman, p = 0.019, then Nemenyi at the 5% level).",
    "Problem by problem, ant is significantly better in 7 of 12 comparisons and significantly worse in 1 "
    "(rank-sum with Holm's correction).",
]
CAPTION_NUMBERS = {
    "tables/ranking": ["6", "1e-13", "7.91", "2"],
    "tables/cec2017_score": ["1", "10", "30", "29", "2", "10", "30", "50", "100", "50"],
    "tables/u_score": ["2", "196", "2022", "1e-8", "2024", "1%", "10"],  # 2 problems x 2 rivals x 7 x 7 runs
    "tables/results_d10": ["1e-08", "0", "5%"],
    "tables/results_d30": ["1e-08", "0", "5%"],
    "tables/results": ["5%"],
    "tables/statistics": ["1e-08", "0", "1e-08", "0.01%", "1000", "8", "1%"],  # 8 successes, as in format 1
    "tables/wilcoxon_by_problem": ["12", "1", "1"],  # A12, and -1 to 1
    "tables/nemenyi": ["5%"],
    "tables/design_beam": ["20"],
    "figures/critical_difference": ["5%"],
    "figures/boxes_d10": ["1.5"],
    "figures/boxes_d30": ["1.5"],
    "figures/boxes": ["1.5"],
    "figures/ecdf_d10": ["1", "51"],
    "figures/ecdf_d30": ["1", "51"],
    "figures/ecdf": ["2", "51"],
}
OTHER_TEXTS_WITH_NUMBERS = [
    "3 algorithms on 6 problems, 7 runs each",
    "Infeasible runs: 1 of bee. They rank below all feasible runs, and are left out of the best, median, mean, worst "
    "and standard deviation.",
    "CEC 2017 score",
    "Results at D = 10",
    "Results at D = 30",
    "settings:\n  seed: 1\n  constraints:\n    policy: feasibility\n    tolerance: 0.0\nenvironment: {}\n",
    "python -m raysca seed=1",
]


def test_the_data_can_tell_mistakes_apart():
    assert [tally("bee").text, tally("cat").text] == ["2 / 3 / 1", "5 / 1 / 0"]
    assert tally("bee", paired=True) != tally("bee")
    assert (FRIEDMAN.statistic, FRIEDMAN.pvalue) == pytest.approx((7.91, 0.019), rel=0.01)
    for problem, label in itertools.product(RESULTS, ALGORITHMS):
        runs = feasible(problem, label)
        assert len({runs[0], statistics.median(runs), statistics.mean(runs), runs[-1]}) == 4


def test_the_page_has_these_tables_and_no_others(folder, tables):
    found = Page(folder / "report.html").tables
    assert list(found) == list(tables)
    for name, expected in tables.items():
        assert found[name] == expected.printed(), name
    files = {f"{name}.{suffix}" for name in tables for suffix in ("csv", "md", "tex")}
    assert {path.name for path in (folder / "tables").iterdir()} == files


def test_csv_has_every_digit(folder, tables):
    for name, expected in tables.items():
        for found, row in zip(csv_rows(folder / "tables" / f"{name}.csv"), expected.rows, strict=True):
            for text, field in zip(found, row, strict=True):
                if isinstance(field.csv, str):
                    assert text == field.csv, name
                else:
                    assert float(text) == pytest.approx(field.csv, rel=1e-11, abs=0), name


def test_latex_and_markdown_print_the_same(folder, tables):
    for name, expected in tables.items():
        assert markdown_rows(folder / "tables" / f"{name}.md") == expected.printed(), name
        one_minus = [[(text.replace(MINUS, "-"), bold) for text, bold in row] for row in expected.printed()]
        assert latex_rows(folder / "tables" / f"{name}.tex", expected.keys) == one_minus, name


def test_the_text_has_these_numbers_and_no_others(folder):
    texts = Page(folder / "report.html").texts
    assert [text for kind, text in texts if kind == "statement"] == STATEMENTS
    captions = {kind: numbers_in(text) for kind, text in texts if "/" in kind and numbers_in(text)}
    assert captions == CAPTION_NUMBERS
    others = [text for kind, text in texts if kind != "statement" and "/" not in kind and numbers_in(text)]
    assert others == OTHER_TEXTS_WITH_NUMBERS


def test_captions_explain_the_signs_and_reach_latex(folder, tables):
    captions = dict(Page(folder / "report.html").texts)
    assert f"+ means that ant is significantly better than the column, {MINUS} worse" in captions["tables/results"]
    assert captions["tables/design_beam"].endswith("The best known value is -20.")
    for name in tables:
        printed = re.search(r"\\caption\{.*?\. (.*)\}", (folder / "tables" / f"{name}.tex").read_text())[1]
        assert numbers_in(latex_text(printed)) == CAPTION_NUMBERS.get(f"tables/{name}", []), name
