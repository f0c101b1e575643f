"""The comparison with the papers, in plain sentences."""

from raysca.analysis.audits.published.agreement import AGREES, VERDICTS
from raysca.analysis.audits.published.ranks import MeanRanks, Rankings, place
from raysca.analysis.audits.published.reproduction import NearMiss, Reproduction, Tally, reproductions
from raysca.analysis.reading.results import Results
from raysca.core.wording import counted, listed

_FEW = 3  # algorithms


def headlines(results: Results) -> list[str]:
    """For the terminal: per paper, the cells that agree and whether its rankings hold."""
    return [
        line
        for found in reproductions(results)
        for line in (agreement_sentence(found), *map(ranking_sentence, found.rankings))
    ]


def agreement_sentence(found: Reproduction) -> str:
    total = Tally.of(found.comparisons)
    algorithms = list(dict.fromkeys(algorithm for _, algorithm in found.columns))
    shares = []
    for algorithm in algorithms if len(algorithms) > 1 else ():
        if len(algorithms) <= _FEW or algorithm == found.paper.algorithm:
            own = Tally.of([c for c in found.comparisons if c.row.algorithm == algorithm])
            shares.append(f"{algorithm} {own.verdicts[AGREES]} of {own.cells}")
    each = f" ({', '.join(shares)})" if shares else ""
    rest = listed([f"{count:,} {verdict}" for verdict in VERDICTS[1:] if (count := total.verdicts[verdict])])
    agreeing = f"agreement in {total.verdicts[AGREES]:,} of {counted(total.cells, 'published cell')}"
    return f"{found.paper.name}: {agreeing}{each}{f'; {rest}' if rest else ''}."


def ranking_sentence(ranked: Rankings) -> str:
    own, evidence = ranked.paper.algorithm, []
    if own in ranked.published:
        evidence.append(f"{own} is {_place(ranked.measured, own)} (published: {_place(ranked.published, own)})")
    if len(ranked.published) > 2 and ranked.correlation is not None:
        evidence.append(f"the rank correlation is {ranked.correlation:.2f}")
    scope = f"{len(ranked.published)} algorithms on {counted(ranked.problems, 'problem')}"
    sentence = f"Its ranking of {scope} ({ranked.group}) {ranked.outcome}{': ' * bool(evidence)}{listed(evidence)}."
    if ranked.equal and own in ranked.equal:
        sentence += f" At equal evaluations {own} is {_place(ranked.equal, own)}."
    return sentence


def near_miss_sentence(missed: NearMiss) -> str:
    settings = "; ".join(f"{name} {listed(ways, 2)}" for name, ways in missed.differences.items())
    return (
        f"Not compared with {missed.paper.name}, who ran {missed.cells:,} of these cells with other settings: "
        f"{settings}. +experiment={missed.paper.key} follows the paper."
    )


def _place(ranks: MeanRanks, algorithm: str) -> str:
    number = place(ranks, algorithm)
    shared = list(ranks.values()).count(ranks[algorithm]) > 1
    return f"{'joint ' * shared}{number}{ {1: 'st', 2: 'nd', 3: 'rd'}.get(number, 'th') }"
