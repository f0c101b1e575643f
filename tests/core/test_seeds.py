"""Runs, islands and noise each draw their own random numbers, and draw the same ones again."""

import itertools

import numpy as np

from raysca import Problem
from raysca.algorithms.registry import builtin
from raysca.core.base_run import RunSetup
from raysca.core.budget import Budget
from raysca.core.migration import Islands, MigrationRun
from raysca.core.run import Run
from raysca.core.seeds import run_seed


def flat_with_noise():
    problem = Problem([(0, 1)] * 2, lambda x: 10.0)
    problem.noise = lambda rng, count: rng.random(count)
    return problem


def first_fitness(run, problem):
    run.advance(problem.measure, seconds=0)
    return tuple(run.search.fitness)


def test_each_part_of_a_runs_description_changes_its_seed():
    descriptions = list(itertools.product([1, 2], ["cec2017/f1", "cec2017/f3"], [2, 10], [1, 2, 10]))
    seeds = [run_seed(*description) for description in descriptions]
    assert len(set(seeds)) == 24
    assert seeds == [run_seed(*description) for description in descriptions]


def test_islands_have_their_own_members_moves_and_noise():
    problem = flat_with_noise()
    islands = MigrationRun([builtin("sca")()], RunSetup(problem, Budget(900), 1), Islands(3)).islands
    assert len({island.search.x.tobytes() for island in islands}) == 3
    assert len({island.search.rng.random() for island in islands}) == 3
    assert len({first_fitness(island, problem) for island in islands}) == 3


def test_noise_is_added_to_every_evaluation_and_follows_the_seed():
    problem = flat_with_noise()
    runs = [Run(builtin("sca")(), RunSetup(problem, Budget(30), seed)) for seed in (1, 1, 2)]
    first, again, other = (first_fitness(run, problem) for run in runs)
    assert first == again != other
    assert len(set(first)) == 30
    assert np.all((np.array(first) > 10) & (np.array(first) < 11))
    assert runs[0].outcome().value == min(first)
