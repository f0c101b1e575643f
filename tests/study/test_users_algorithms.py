import pytest
from support.running import study, write

import raysca
from raysca.algorithms.registry import builtin

HEAD = "import raysca\nclass Mine(raysca.Algorithm):\n"
BODY = "    def generation(self, s):\n        {}\n"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEAD + BODY.format("yield s.x[0]"), r"must yield points of shape \(n, 10\)"),
        (HEAD + BODY.format("yield s.x + 1e9"), "outside the box"),
        (HEAD + BODY.format("return s.x"), "must yield its points"),
        (HEAD + BODY.format("yield s.members"), r"AttributeError.*\(mine.py, line 4\)"),
        (HEAD + BODY.format("yield ("), "line 4: SyntaxError"),
        (HEAD + "    pass\n", "must define generation"),
        (HEAD + "    pass\nclass Other(Mine):\n    pass\n", "Choose one"),
        ("x = 1", "defines no class"),
    ],
)
def test_faults_name_the_file_and_the_cause_before_ray_starts(text, message, tmp_path):
    """There is no executor here, so reaching for Ray would fail in another way."""
    with pytest.raises(raysca.InputError, match=f"mine.py.*{message}"):
        study(tmp_path / "out", algorithms=write(tmp_path / "mine.py", text), workers=2)


@pytest.mark.parametrize(
    "definition",
    [
        "class Mine(raysca.Algorithm):\n    population = 100",
        "class Mine(raysca.Algorithm):\n    population: int = 100",
        "@dataclass\nclass Mine(raysca.Algorithm):\n    population = 100\n    pull: float = 1",
        "class _Base(raysca.Algorithm):\n    population = 100\n@dataclass\nclass Mine(_Base):\n    pull: float = 1",
        "class Mine(raysca.Algorithm):\n    population = 100\n    def __post_init__(self): pass",
        "class Mine(raysca.Algorithm):\n    population = 100\n    def __init__(self, **k): super().__init__(**k)",
    ],
)
def test_a_population_that_is_simply_assigned(definition, tmp_path):
    text = f"from dataclasses import dataclass\nimport raysca\n{definition}\n{BODY.format('yield s.x')}"
    path = str(write(tmp_path / "mine.py", text))
    assert len(raysca.AskTell([(0, 1)], algorithm=path).ask()) == 100
    assert len(raysca.AskTell([(0, 1)], algorithm=path, options={"population": 30}).ask()) == 30


def test_any_inherited_parameter_can_be_assigned_and_is_checked():
    gentle = type("Gentle", (builtin("sca"),), {"a": 0.5})
    assert (gentle().a, gentle(10, 2.0).a, builtin("sca")().a) == (0.5, 2, 2)
    with pytest.raises(raysca.InputError, match="a must be a number of at least 0"):
        type("Wrong", (builtin("sca"),), {"a": -1})()


class Aimed(raysca.Algorithm):
    aim = 0.25

    def start(self, s):
        yield s.x * 0 + self.aim


def test_an_instance_keeps_what_is_set_on_it():
    aimed = Aimed()
    aimed.aim = 0.75
    assert raysca.minimize(sum, [(0, 1)], algorithm=aimed, budget=1, options={"population": 5}).fun == 0.75
    with pytest.raises(raysca.InputError, match="'aim' is no parameter yet"):
        raysca.minimize(sum, [(0, 1)], algorithm=Aimed, options={"aim": 0.5})
