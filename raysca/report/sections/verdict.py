"""The conclusions, in plain sentences."""

from collections.abc import Iterator

from raysca.analysis.cautions import counted, listed, named
from raysca.analysis.cells import key_of
from raysca.analysis.findings import Findings
from raysca.analysis.friedman import Friedman
from raysca.analysis.wilcoxon import ALPHA
from raysca.report.entries import p_value
from raysca.store.study import manifest_of

_NAMED = 12


def heading(findings: Findings) -> tuple[str, str]:
    """The title of the report, and a line on its extent."""
    results = findings.results
    sources = [*(manifest_of(study).name for study in results.studies), *(path.name for path in results.files)]
    runs = sorted({len(cell.runs) for cell in results.cells.values()}) or [0]
    each = counted(runs[0], "run") if len(runs) == 1 else f"{runs[0]:,} to {runs[-1]:,} runs"
    scope = f"{counted(len(findings.algorithms), 'algorithm')} on {counted(len(findings.problems), 'problem')}"
    return listed(list(dict.fromkeys(sources)), 4), f"{scope}, {each} each"


def verdict(findings: Findings) -> list[str]:
    ranking = findings.ranking
    if not findings.algorithms:
        return ["No run has finished."]
    if len(findings.algorithms) == 1:
        return [f"Only {findings.algorithms[0]} has results, so there is nothing to rank or test."]
    if not ranking.problems:
        return ["No two algorithms have results on the same problem, so there is nothing to rank or test."]
    means = ranking.means
    if len(ranking.problems) == 1:
        leaders = [label for label in ranking.order if ranking.best_on[label]]
    else:
        leaders = [label for label in ranking.order if means[label] == min(means.values())]
    first = f"{listed(leaders)} {'ranks first' if len(leaders) == 1 else 'share first place'}"
    if len(ranking.problems) == 1:
        return [f"{first} on {named(ranking.problems[0])}.", *_on_one_problem(findings)]
    lead = f"{first}, with a mean rank of {means[leaders[0]]:.2f} on {len(ranking.problems)} problems."
    overall = _after_friedman(findings, findings.friedman) if findings.friedman else _of_two(findings)
    return [lead, *overall, *_tally(findings)]


def _p(value: float) -> str:
    text = p_value(value).text
    return f"p {text}" if text.startswith("<") else f"p = {text}"


def _standings(baseline: str, better: list[str], level: list[str], worse: list[str]) -> str:
    parts = [
        f"{relation} {listed(labels, _NAMED)}"
        for relation, labels in (
            ("significantly better than", better),
            ("significantly worse than", worse),
            ("not significantly different from", level),
        )
        if labels
    ]
    return f"{baseline} is {'; it is '.join(parts)}"


def _after_friedman(findings: Findings, test: Friedman) -> Iterator[str]:
    if test.p >= ALPHA:
        yield f"Over all problems, no difference is significant at the {ALPHA:.0%} level (Friedman, {_p(test.p)})."
        return
    means, order = findings.ranking.means, findings.ranking.order
    own = findings.baseline if findings.baseline in means else order[0]
    differing = [label for label in order if test.differ(own, label)]
    better, worse = ([label for label in differing if (means[own] < means[label]) == side] for side in (True, False))
    level = [label for label in order if label != own and label not in differing]
    tests = f"Friedman, {_p(test.p)}, then Nemenyi at the {ALPHA:.0%} level"
    yield f"Over all problems, {_standings(own, better, level, worse)} ({tests})."
    rivalries = findings.rivalries if own == findings.baseline else {}
    for outcome, relation in (("win", "better"), ("loss", "worse")):
        overall = {label: rivalries[label].overall for label in level if label in rivalries}
        if told := [label for label, judged in overall.items() if judged and judged.verdict == outcome]:
            yield (
                f"The signed-rank test, which takes two algorithms at a time, also finds {own} significantly "
                f"{relation} than {listed(told, _NAMED)} (with Holm's correction)."
            )


def _of_two(findings: Findings) -> Iterator[str]:
    for rival, rivalry in findings.rivalries.items():
        if judged := rivalry.overall:
            sides = [[rival] * (judged.verdict == outcome) for outcome in ("win", "tie", "loss")]
            weak = f" With {rivalry.problems} problems, no outcome could be significant." * judged.hopeless
            test = f"signed-rank, {_p(judged.holm_p)}"
            yield f"Over all problems, {_standings(findings.baseline, *sides)} ({test}).{weak}"


def _on_one_problem(findings: Findings) -> Iterator[str]:
    duels = {label: findings.duels.get(key_of(label, findings.ranking.problems[0])) for label in findings.order}
    verdicts = {label: duel.unpaired.verdict for label, duel in duels.items() if duel and duel.unpaired}
    if not verdicts:
        yield "Whether any difference is significant cannot be tested: that takes several runs on both sides."
        return
    sides = [[label for label in verdicts if verdicts[label] == outcome] for outcome in ("win", "tie", "loss")]
    yield f"{_standings(findings.baseline, *sides)} (rank-sum with Holm's correction, at the {ALPHA:.0%} level)."


def _tally(findings: Findings) -> Iterator[str]:
    verdicts = [duel.unpaired.verdict for duel in findings.duels.values() if duel.unpaired]
    if verdicts:
        yield (
            f"Problem by problem, {findings.baseline} is significantly better in {verdicts.count('win'):,} of "
            f"{counted(len(verdicts), 'comparison')} and significantly worse in {verdicts.count('loss'):,} "
            "(rank-sum with Holm's correction)."
        )
