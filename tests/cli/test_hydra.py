"""raysca composes a tree of configs as a plain Hydra application does."""

import dataclasses
import os
import shutil
import subprocess
import sys
from importlib import metadata
from pathlib import Path

import hydra
import pytest
import yaml
from hydra.core.hydra_config import HydraConfig
from omegaconf import OmegaConf
from support.running import BARE_WORDS, write

from raysca.cli.composition import compose, studies
from raysca.cli.config_tree import ConfigTree
from raysca.cli.main import main
from raysca.files.shipped import shipped
from raysca.study.settings import defaults

GLOBAL = "# @package _global_\n"
FILES = {
    "lab.yaml": """
        defaults: [config, {site: desk}, _self_, {override constraints: static}]
        name: lab
        algorithms: {sca: {name: sca, a: 1.0}, de: {name: de}}
        problems: [cec2017/f1]
        dims: [10]
        workers: ${site.cpus}
    """,
    "grid.yaml": """
        defaults: [lab, _self_, {override hydra/launcher: not_installed}]
        hydra: {mode: MULTIRUN, sweeper: {params: {seed: "range(1,3)", site: "desk,node"}}}
    """,
    "site/desk.yaml": "cpus: 2",
    "site/node.yaml": "cpus: 64",
    "islands/many.yaml": "defaults: [ring]\ncount: 16",
    "experiment/base.yaml": f"{GLOBAL}runs: 3\nseed: 4",
    "experiment/self_last.yaml": f"{GLOBAL}defaults: [base, _self_]\nruns: 7\nretries: 1",
    "experiment/self_first.yaml": f"{GLOBAL}defaults: [_self_, base]\nruns: 7\nretries: 1",
    "experiment/tuned.yaml": f"{GLOBAL}defaults: [{{override /islands: full}}]\nislands: {{count: 3}}\nruns: ${{seed}}",
}


@pytest.fixture(autouse=True)
def tree(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        write(tmp_path / "my" / name, text)
    return tmp_path / "my"


def plain_hydra(words, monkeypatch):
    """The settings and the folder of each job."""
    jobs = []

    def task(config):
        values = OmegaConf.to_container(config, resolve=True)
        del values["site"]
        jobs.append(defaults() | values | {"out": HydraConfig.get().runtime.output_dir})

    quiet = ["hydra/job_logging=none", "hydra/hydra_logging=none", "hydra.output_subdir=null"]
    monkeypatch.setattr(sys, "argv", ["plain", "--config-dir", "my", *words, *quiet])
    hydra.main(str(shipped("conf")), "lab", version_base=None)(task)()
    return jobs


def comparable(found):
    return [dataclasses.asdict(settings) | {"out": str(Path(settings.out).absolute())} for settings in found]


@pytest.mark.parametrize(
    "line",
    [
        "+experiment=self_first",
        "+experiment=self_last site=node constraints=death",
        "+experiment=tuned seed=6 algorithms.sca.a=${seed}",
        "+experiment=tuned islands=many tracking=disabled ray=local",
        "islands={count:2,interval:5} algorithms.sca={a:0.5} +algorithms.ga={name:ga} dims.0=30",
        "~workers ~constraints ~algorithms.de ~algorithms.sca.a baseline=${oc.env:UNSET,sca}",
        "-m name=choice(a,b) seed=range(1,3) hydra.sweep.subdir=${name}/${hydra.job.num}",
        "-m +experiment=glob(self*,exclude=*last) site=glob(*) hydra.sweep.subdir=${hydra.job.override_dirname}",
        "-m seed=sort(3,1) runs=${seed} tracking.experiment=job${hydra:job.num} hydra.sweep.subdir=s${seed}",
    ],
)
def test_the_same_studies_in_the_same_folders_as_plain_hydra(line, tree, monkeypatch):
    words = [*line.split(), "hydra.run.dir=one/${name}", "hydra.sweep.dir=many"]
    found = compose([word for word in words if word != "-m"], "-m" in words, ConfigTree(tree, name="lab")).studies
    assert comparable(found) == plain_hydra(words, monkeypatch) != []


def test_a_sweep_that_a_config_asks_for(tree, monkeypatch):
    words = ["seed=7", "hydra/launcher=basic", "hydra.sweep.dir=many", "hydra.sweep.subdir=${hydra.job.num}"]
    found = compose(words, False, ConfigTree(tree, name="grid")).studies
    expected = plain_hydra(["--config-name", "grid", *words], monkeypatch)
    assert len(expected) == 2
    assert comparable(found) == expected


def test_the_root_config_shows_every_default_with_a_comment():
    text = (shipped("conf") / "config.yaml").read_text()
    values = yaml.safe_load(text)
    del values["defaults"]
    assert values == defaults()
    lines = text.partition("\n\n")[2].splitlines()
    assert [line for line in lines if ": " in line and "  # " not in line] == []


def test_every_preset_sets_what_it_says_and_is_in_the_help(capsys, monkeypatch):
    monkeypatch.setenv("MLFLOW_TRACKING_URI", "http://server")
    with pytest.raises(SystemExit):
        main(["--help"])
    help_text = capsys.readouterr().out
    for group in ("constraints", "islands", "ray", "tracking"):
        listed = help_text.partition(f"  {group}= ")[2].splitlines()[0].replace(",", "").split()
        assert sorted(listed) == sorted(path.stem for path in (shipped("conf") / group).iterdir())
        found = dict(zip(listed, studies([f"{group}={','.join(listed)}"], multirun=True), strict=True))
        if group == "constraints":
            assert [each.constraints.policy for each in found.values()] == listed
        elif group == "islands":
            assert [(each.islands.topology, each.islands.count) for each in found.values()] == [(n, 4) for n in listed]
        elif group == "ray":
            assert [(each.ray.address, each.workers) for each in found.values()] == [
                ("local", None),
                ("auto", None),
                (None, 0),
            ]
        else:
            assert [each.tracking.uri for each in found.values()] == ["sqlite:///mlflow.db", "http://server", None]
            assert not found["disabled"].tracking.enabled


def test_a_preset_that_the_experiment_beats_is_not_dropped_in_silence(tree):
    def warnings(*words):
        return compose(["+experiment=tuned", "islands=ring", *words], False, ConfigTree(tree)).warnings

    assert "islands.count is set after the preset islands=ring" in warnings()[0]
    assert warnings("islands.count=5") == []


def test_a_root_config_is_used_only_when_asked_for(tree):
    write(tree / "config.yaml", "defaults: [config, {experiment: base}, _self_]\nretries: 9")
    write(Path("conf/config.yaml"), "another: program")
    assert studies([], config_dir=tree)[0].retries == 2
    for asked in (ConfigTree(config_path=tree), ConfigTree(tree, name="config")):
        (found,) = compose(["+experiment=self_last", "islands=ring"], False, asked).studies
        assert (found.name, found.retries, found.runs, found.islands.count) == ("self_last", 9, 7, 4)


def test_a_root_config_needs_none_of_the_built_in_one(tree):
    (tree / "bare.YML").write_text("Runs: 2\r\nalgorithms: sca\r\n", "utf-16")
    (found,) = compose(["seed=5", "islands.count=2"], False, ConfigTree(config_path=tree, name="bare")).studies
    assert (found.runs, found.seed, found.islands.count, found.out) == (2, 5, 2, "results/study")


def test_a_group_of_algorithms(tree):
    for name in ("sca", "de"):
        write(tree / "algorithms" / f"{name}.yaml", f"# @package algorithms.{name}\npopulation: 11")
    write(tree / "pick.yaml", "defaults: [config, {algorithms: [sca]}, _self_]\nalgorithms: {sca: {a: 1}}")
    (found,) = compose(["algorithms=[de,sca]", "algorithms.de.f=1"], False, ConfigTree(tree, name="pick")).studies
    assert found.algorithms == {
        "de": {"name": "de", "population": 11, "f": 1},
        "sca": {"name": "sca", "population": 11, "a": 1},
    }


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        (
            "experiment=cec2017 ++experiment=SMOKE +runs=3 ~timeout ~budget",
            {"name": "smoke", "runs": 3, "budget": None},
        ),
        ("+experiment=smoke ~experiment", {"name": "study", "runs": 10}),
        ("+experiment=a@b/x%20.yml", {"name": "x%20", "runs": 3, "seed": 4}),
        ("out=runs runs=4", {"out": "runs", "runs": 4}),  # the folder runs/ is no config group
        ("hydra.run.dir=a=é", {"out": "a=é"}),
        ("hydra.run.dir=a out=b", {"out": "b"}),
        ("+n=3 runs=${n}", {"runs": 3}),
    ],
)
def test_what_plain_hydra_would_refuse(line, expected, tree):
    write(Path("a@b/x%20.yml"), "# @author Jane Doe\ndefaults: parent")
    write(Path("a@b/parent.yaml"), "defaults: [base]\nname: not inherited")
    (tree / "runs").mkdir()
    (found,) = studies(line.split(), config_dir=tree)
    assert {key: getattr(found, key) for key in expected} == expected


def test_all_jobs_of_a_sweep_share_one_time():
    first, second = studies(["seed=1,2", "hydra.sweep.dir=${now:%f}", "out=${hydra:runtime.output_dir}"], multirun=True)
    assert Path(first.out).with_name("seed=2") == Path(second.out)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("islands=rnig", "Did you mean 'ring'"),
        ("islands=3", "Choices: full, many, random, ring"),
        ("islands={cuont:2}", "Did you mean 'islands.count'"),
        ("+site=desk", "Unknown key 'site'"),
        ("~runs=9", "The value of 'runs' is 5 and not 9"),
        ("runs=???", "Missing mandatory value"),
        ("é=1", "Unknown key 'é'"),
        ("+experiment=loop", "extends itself"),
        ("--config-name absent", "Cannot find primary config 'absent'"),
        ("-m hydra/launcher=rq", "pip install hydra-rq-launcher"),
        ("-m hydra/launcher=submitit", "Did you mean 'submitit_"),
        ("-m hydra.run.dir=choice(a,b)", "cannot be swept"),
        ("hydra.job.chdir=true", "does not support hydra.job.chdir"),
        ("--resolve", "go with --cfg"),
    ],
)
def test_bad_input_is_refused_in_a_line(line, message, tree, capsys):
    write(tree / "experiment/loop.yaml", "defaults: [back]")
    write(tree / "experiment/back.yaml", "defaults: [loop]")
    assert main(["--config", "my", "+experiment=smoke", *line.split()]) == 2
    (error,) = capsys.readouterr().err.splitlines()
    assert message in error
    assert list(Path().iterdir()) == [Path("my")]


def test_a_study_leaves_only_its_own_folder():
    words = ["algorithms=sca", "problems=cec2017/f1", "budget=100", "runs=1", "ray=disabled", *BARE_WORDS]
    assert main([*words, "hydra.run.dir=here"]) == 0
    assert sorted(path.name for path in Path().iterdir()) == ["here", "my"]
    assert Path("here/runs.parquet").exists()


@pytest.mark.parametrize(
    ("flags", "shown"),
    [
        ("--info", "  uri: http://me@host\n"),
        ("--info defaults-tree", "    experiment: self_first:\n      _self_\n      experiment/base\n"),
        ("--cfg all", "    a: ${seed}\n"),
        ("--cfg job --package algorithms --resolve", "# @package algorithms\nsca:\n  name: sca\n  a: 4\n"),
        ("--cfg hydra", "  run:\n    dir: results/lab\n"),
        ("--version", f"raysca {metadata.version('raysca')}\n"),
    ],
)
def test_flags_that_only_show(flags, shown, capsys):
    words = ["+experiment=self_first", "algorithms.sca.a=${seed}", "tracking.uri=http://me:a/SECRET@host"]
    assert main(["-cd", "my", "-cn", "lab", *words, *flags.split()]) == 0
    output = "".join(capsys.readouterr())
    assert shown in output
    assert "SECRET" not in output


def test_a_password_from_the_environment_is_not_shown_or_made_a_folder(monkeypatch, capsys):
    monkeypatch.setenv("URI", "http://me:SECRET@host")
    words = ["tracking.uri=${oc.env:URI}", "hydra.sweep.subdir=${hydra.job.override_dirname}"]
    assert "SECRET" not in studies(words, multirun=True)[0].out
    assert main([*words, "--cfg", "all", "--resolve"]) == 0
    assert "SECRET" not in capsys.readouterr().out


@pytest.mark.skipif(not shutil.which("bash"), reason="needs bash")
def test_completion_in_bash():
    script = """
        eval "$(raysca -sc install=bash)"
        complete -p raysca
        COMP_LINE="raysca -cd my out=é algorithms.sca.a=1 +experiment=self" COMP_CWORD=5 hydra_bash_completion
        echo "${COMPREPLY[@]}"
    """
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    done = subprocess.run(["bash", "-c", script], capture_output=True, text=True, env=environment, check=True)
    assert done.stdout.endswith("hydra_bash_completion raysca\n+experiment=self_first +experiment=self_last\n")
