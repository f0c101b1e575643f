"""The user's algorithms among the entries of the competitions that `--against` names."""

from collections.abc import Iterator

from raysca.analysis.audits.competition_ranking import CompetitionRanking, Field
from raysca.analysis.findings import Findings
from raysca.analysis.statistics.ties import leading
from raysca.core.wording import counted
from raysca.report.blocks import Block, Statement, Table, TableField, Warnings
from raysca.report.table_fields import number


def blocks(findings: Findings) -> Iterator[Block]:
    for ranking in findings.competition_rankings:
        yield from map(Statement, ranking.sentences())
        if ranking.mismatches:
            yield Warnings(ranking.mismatches)
        for field in ranking.fields:
            if field.shared(list(field.own)):
                yield _ranks(ranking, field)
                yield _errors(ranking, field)


def _ranks(ranking: CompetitionRanking, field: Field) -> Table:
    own, entries = field.mean_ranks(list(field.own))
    everyone = [(rank, label, "yours") for label, rank in own.items()]
    everyone += [(rank, entry, "entry") for entry, rank in entries.items()]
    rows: list[list[TableField | str]] = []
    for rank, name, source in sorted(everyone):
        place = 1 + sum(other < rank for other, _, _ in everyone)
        rows.append([number(place, "d"), TableField(name, name, source == "yours"), source, number(rank, ".2f")])
    caption = (
        f"Mean ranks of the mean errors on {counted(len(field.shared(list(own))), 'function')}, with all of your "
        "algorithms ranked at once. This is not the competition's own score, and not every entry's results are "
        f"available. The entries are {ranking.credit()}."
    )
    name = f"against_{ranking.competition}_d{field.dim}"
    title = f"Among the entries of {ranking.title}, D = {field.dim}"
    return Table(name, title, caption, ["Place", "Algorithm", "Source", "Mean rank"], rows, keys=2)


def _errors(ranking: CompetitionRanking, field: Field) -> Table:
    columns = [*field.own.values(), *field.entries.values()]
    rows: list[list[TableField | str]] = []
    for problem in field.shared(list(field.own)):
        means = [errors[problem] for errors in columns]
        fields = [number(mean.amount, ".2e", best) for mean, best in zip(means, leading(means), strict=True)]
        rows.append([problem, *fields])
    caption = "The entries' figures are the means of their submitted runs. The best is bold."
    name = f"against_{ranking.competition}_d{field.dim}_errors"
    title = f"Mean errors beside the entries of {ranking.title}, D = {field.dim}"
    return Table(name, title, caption, ["Problem", *field.own, *field.entries], rows, folded=True)
