import numpy as np
import pytest
from support.stepping import LOWER, UPPER, Stepper, bowl

from raysca import InputError, Problem
from raysca.algorithms.registry import builtin, families
from raysca.core.base_run import RunSetup
from raysca.core.budget import Budget
from raysca.core.migration import Islands, MigrationRun, accept_migrants, emigrants, senders, start_run
from raysca.core.run import Run

PROBLEM = Problem([(LOWER, UPPER)] * 3, bowl, vectorized=True)


def finish(active_run):
    active_run.advance(PROBLEM.measure)
    return active_run.outcome()


@pytest.mark.parametrize("name", ["sca", "mtv_sca", "rdsca", "lshade"])
def test_one_island_equals_the_plain_run(name):
    setup = RunSetup(PROBLEM, Budget(3001), 5)
    island = finish(MigrationRun([builtin(name)()], setup, Islands(interval=3)))
    plain = finish(Run(builtin(name)(), setup))
    assert (island.curve.value.tolist(), island.x.tolist()) == (plain.curve.value.tolist(), plain.x.tolist())


def test_without_migrants_the_first_island_is_a_plain_run_on_its_share():
    islands = finish(
        MigrationRun([builtin("rdsca")()], RunSetup(PROBLEM, Budget(3001), 5), Islands(3, interval=2, migrants=0))
    )
    plain = finish(Run(builtin("rdsca")(), RunSetup(PROBLEM, Budget(1001), 5)))
    assert [curve.evaluations[-1] for curve in islands.islands] == [1001, 1000, 1000]
    assert islands.islands[0].value.tolist() == plain.curve.value.tolist()


def test_the_runs_curve_counts_evaluations_as_if_islands_took_turns():
    algorithms = [builtin("sca")(population=4), builtin("rdsca")(population=5)]
    active_run = MigrationRun(algorithms, RunSetup(PROBLEM, Budget(181), 2), Islands(count=2, interval=2))
    in_turn = []
    while not active_run.done:
        seen = [[], []]
        for island, own in zip(active_run.islands, seen, strict=True):
            island.advance(lambda x, own=own: own.extend(bowl(x)) or PROBLEM.measure(x))
        active_run.migrate_if_due()
        in_turn += [own[turn] for turn in range(max(map(len, seen))) for own in seen if turn < len(own)]
    curve = active_run.outcome().curve
    assert len(in_turn) == 181
    assert curve.value.tolist() == np.minimum.accumulate(in_turn)[curve.evaluations - 1].tolist()


def test_topologies():
    rng = np.random.default_rng(1)
    assert senders("ring", 3, rng) == [[2], [0], [1]]
    assert senders("full", 3, rng) == [[1, 2], [0, 2], [0, 1]]
    draws = [senders("random", 5, rng) for _ in range(10)]
    assert all(sorted(sender for (sender,) in draw) == [0, 1, 2, 3, 4] for draw in draws)
    assert all(draw[island] != [island] for draw in draws for island in range(5))
    assert len({str(draw) for draw in draws}) > 1


def test_the_best_point_leaves_first_even_if_it_is_no_member():
    stepper = Stepper(builtin("sca")(population=4), generations=3)
    s = stepper.search
    assert s.best.fitness < s.fitness.min()
    x, fitness = emigrants(stepper.run, 3)
    assert fitness.tolist() == [s.best.fitness, *sorted(s.fitness)[:2]] == bowl(x).tolist()


def test_arrivals_replace_only_the_worst_members_that_they_beat():
    stepper = Stepper(builtin("msca_levy")(population=4))
    s, before = stepper.search, sorted(stepper.search.fitness)
    arrivals = np.array([[3.0, 3, 3], [3, 3, 3], [UPPER] * 3, s.x[s.fitness.argmin()]])
    accept_migrants(stepper.run, arrivals, bowl(arrivals))
    assert sorted(s.fitness) == [0, *before[:3]]
    assert (s.best.fitness, stepper.algorithm.personal_best.fitness.min()) == (0, 0)


def test_a_meeting_passes_the_best_point_along_the_ring():
    active_run = MigrationRun([builtin("sca")()], RunSetup(PROBLEM, Budget(9000), 1), Islands(count=3, interval=2))
    for island in active_run.islands:
        island.advance(PROBLEM.measure)
    bests = [island.search.best.fitness for island in active_run.islands]
    active_run.migrate_if_due()
    assert [island.search.best.fitness for island in active_run.islands] == [
        min(bests[i], bests[i - 1]) for i in range(3)
    ]


def test_mtv_producers_share_members_by_the_winner_rule():
    assert "mtv_sca_islands" in families()
    active_run = start_run([builtin("mtv_sca_islands")(population=40, interval=5)], RunSetup(PROBLEM, Budget(2040), 1))
    expected = []
    while not active_run.done:
        improved = []
        for island in active_run.islands:
            count = 0
            while island.can_step:
                before = island.search.fitness.copy() if island.started else -np.inf
                island.advance(PROBLEM.measure, seconds=0)
                count += (island.search.fitness < before).sum()
            improved.append(count)
        sizes, members = (
            [get(i.search) for i in active_run.islands] for get in (lambda s: s.size, lambda s: s.fitness)
        )
        lead = improved[4] / sizes[4] - sum(improved[:4]) / sum(sizes[:4])
        expected.append(sizes[4] / 40 if lead == 0 else 0.5 if lead > 0 else 0.25)
        active_run.migrate_if_due()
        assert sorted(np.concatenate([i.search.fitness for i in active_run.islands])) == sorted(np.concatenate(members))
    shares = [(spent, share) for spent, producer, share in active_run.outcome().shares if producer == "SC"]
    assert shares == [(0, 0.5), *zip(range(40, 2040, 200), expected, strict=False)]
    assert {share for _, share in shares} == {0.25, 0.5}


@pytest.mark.parametrize(
    ("names", "model", "message"),
    [
        (["sca", "de"], Islands(), "islands.count=2"),
        (["sca"], Islands(count=11), "cannot be shared"),
        (["sca"], Islands(count=2, migrants=31), "more than the population"),
        (["mtv_sca_islands"], Islands(count=2), "islands of its own"),
    ],
)
def test_impossible_models(names, model, message):
    with pytest.raises(InputError, match=message):
        start_run([builtin(name)() for name in names], RunSetup(PROBLEM, Budget(10), 1), model)


def test_islands_meet_after_every_interval_and_at_the_end():
    met = []

    class Watched(MigrationRun):
        def migrate(self):
            met.append([island.generations for island in self.islands])
            super().migrate()

    finish(Watched([builtin("sca")()], RunSetup(PROBLEM, Budget(iterations=10), 1), Islands(2, interval=3)))
    assert met == [[3, 3], [6, 6], [9, 9], [10, 10]]
