"""Which settings decide a run, and which deliberately do not."""

import pytest
from support.running import BARE

from raysca.study.plan import make_plan
from raysca.study.settings import keys, settings_from

BASE = BARE | {
    "algorithms": "sca",
    "problems": "engineering/spring",
    "budget": 1000,
    "constraints": {"policy": "static"},
    "islands": {"count": 2},
}
DECIDING = {
    "stop.target": 1,
    "stop.seconds": 1,
    "stop.stall": 1,
    "algorithms": {"sca": {"a": 1.9}},
    "problems": "engineering/welded_beam",
    "dims": 30,
    "seed": 2,
    "budget": 1001,
    "iterations": 11,
    "population": 31,
    "constraints.policy": "death",
    "constraints.tolerance": 1e-9,
    "constraints.coefficient": 5,
    "islands.count": 3,
    "islands.topology": "full",
    "islands.interval": 19,
    "islands.migrants": 2,
}
INDIFFERENT = {
    "name": "other",
    "runs": 3,
    "out": "elsewhere",
    "workers": 7,
    "evaluators": 2,
    "timeout": 5,
    "on_error": "worst",  # on a built-in problem
    "retries": 0,
    "checkpoint": 1,
    "report": True,
    "baseline": "sca",
    "ray.address": "head:6379",
    "ray.wait": 1,
    "tracking.enabled": True,
    "tracking.uri": "other.db",
    "tracking.experiment": "other",
}
CONTEXT = {"dims": {"problems": "cec2017/f5"}, "iterations": {"budget": None, "iterations": 10}}


def fingerprint(*changes):
    values = dict(BASE)
    for key, value in (item for change in changes for item in change.items()):
        group, _, own = key.partition(".")
        values[group] = values.get(group, {}) | {own: value} if own else value
    (info,) = make_plan(settings_from(values)).infos
    return info.fingerprint


def test_every_setting_is_accounted_for():
    assert sorted([*DECIDING, *INDIFFERENT]) == sorted(keys())


@pytest.mark.parametrize("key", [*DECIDING, *INDIFFERENT])
def test_a_setting_changes_the_identity_or_does_not(key):
    context, change = CONTEXT.get(key, {}), {key: (DECIDING | INDIFFERENT)[key]}
    assert (fingerprint(context, change) != fingerprint(context)) == (key in DECIDING)


@pytest.mark.parametrize("problem", ["cec2017/f5", "classical/f7", "engineering/gear_train"])
def test_constraint_settings_are_nothing_to_an_unconstrained_problem(problem):
    change = {"constraints": {"policy": "multiplicative", "tolerance": 0.1, "coefficient": 3}}
    assert fingerprint({"problems": problem}, change) == fingerprint({"problems": problem})


@pytest.mark.parametrize("problem", ["truss/truss10", "cvrp/pham8"])
def test_problems_with_a_solver_of_their_own_have_constraints(problem):
    assert fingerprint({"problems": problem, "constraints.tolerance": 0.1}) != fingerprint({"problems": problem})


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ({"algorithms": {"renamed": "sca"}}, {"algorithms": {"sca": {"a": 2}}, "population": 30}),
        ({"constraints.coefficient": 1e6}, {}),
        ({"constraints": {"policy": "death", "coefficient": 5}}, {"constraints": {"policy": "death"}}),
        ({"islands": {"count": 1, "interval": 3}}, {"islands": {}}),
        ({"algorithms": "lshade", "population": 54}, {"algorithms": "lshade"}),  # 18 members per variable
        ({"budget": "1000D"}, {"budget": 3000}),
    ],
    ids=str,
)
def test_two_ways_to_write_one_setting(first, second):
    assert fingerprint(first) == fingerprint(second)


def test_algorithms_that_share_islands():
    changes = ["sca+de", "de+sca", {"sca+de": {"de": {"population": 9}}}, {"sca+de": {"sca": {"a": 1}}}]
    assert len({fingerprint({"algorithms": change}) for change in changes}) == len(changes)
