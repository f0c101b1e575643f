"""Store format 1, which knew a cell only by a digest of raw settings and raw bytes."""

from typing import Any

from raysca.files.digest import digest

_AS_RELEASED = {"digest": "", "shape": "", "revisions": [], "edited": False}
# Of the built-in task files as they were then. A variant's name starts with that of its file.
_TASK_DIGESTS = {
    "engineering/bolted_rim": "ffed8fe9cbb16ef51b3007b5",
    "engineering/cantilever_beam": "93bbc1c34c9abb639a2c01ca",
    "engineering/gas_compressor": "018c2f2506c4ba01edb50e1c",
    "engineering/gear_train": "cad2d0f12fa5ce0a4c3f09a5",
    "engineering/i_beam": "f09841c5037a4ed0046ad5ee",
    "engineering/pressure_vessel": "8f0fba3c411c9a12456b05d5",
    "engineering/rolling_bearing": "67bc327e8752634f50000ac5",
    "engineering/speed_reducer": "f32146ae96d6718ead5b024c",
    "engineering/spring": "e9483b5b2f60494986387266",
    "engineering/spur_gear": "bd33d1b6685ef7b368bd6208",
    "engineering/three_bar_truss": "bbde0dc1e503c115b6d1b52f",
    "engineering/welded_beam": "3fc1894e26c2cb7db42c5899",
    "truss/tower582": "132648d455b1aba70e7c181a",
    "truss/truss10": "edc5c5f516cfcfd905e0c5ea",
    "truss/truss25": "5ffab763898b222db4223f91",
    "truss/vault384": "d1e332d1d15c117e0ebc798a",
    "cvrp/pham16": "df4fd24abe1f148895ab2d48",
    "cvrp/pham8": "d07f91e000c349697e0c0be6",
}


def built_in_digest(problem: str) -> str:
    return next((known for name, known in _TASK_DIGESTS.items() if problem.startswith(name)), "")


def fingerprint(cell: dict[str, Any], codes: list[tuple[str, str]], problem_digest: str) -> str:
    """Of a cell with all its settings. `codes` has the name and the digest of each of its algorithms."""
    parameters = cell["parameters"]
    algorithms = [[code, parameters.get(name) if len(codes) > 1 else parameters] for name, code in codes]
    budget = {"evaluations": cell["budget"], "iterations": cell["iterations"]}
    setup = [budget, cell["seed"], cell["constraints"], cell["islands"]]
    return digest(1, digest(algorithms), [cell["problem"], cell["dim"], problem_digest], setup)


def migrated(manifest: dict[str, Any]) -> dict[str, Any]:
    """The content of a study.json, with what format 2 adds to each cell."""
    settings = manifest["settings"]
    digests = {(problem["name"], problem["dim"]): problem["digest"] for problem in manifest["problems"]}
    cells = []
    for cell in manifest["cells"]:
        problem_digest = digests[cell["problem"], cell["dim"]]
        added = {
            "seed": settings["seed"],
            "constraints": settings["constraints"] if problem_digest else None,
            "islands": settings["islands"] if settings["islands"]["count"] > 1 else None,
        }
        built_in_codes = [(name, name) for name in cell["method"].split("+")]
        with_settings = cell | added | {"constraints": settings["constraints"]}
        # Only a built-in algorithm entered the fingerprint by its bare name.
        built_in = fingerprint(with_settings, built_in_codes, problem_digest) == cell["fingerprint"]
        added["users_algorithm"] = not built_in
        added["code"] = _AS_RELEASED if built_in else None
        added["problem_code"] = _AS_RELEASED if problem_digest == built_in_digest(cell["problem"]) else None
        cells.append(cell | added)
    return manifest | {"cells": cells}
