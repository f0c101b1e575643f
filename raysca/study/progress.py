"""What the driver tells whoever is watching."""

from dataclasses import dataclass

COMPILING = "Compiling kernels, once on this machine"


@dataclass
class RunCounts:
    runs: int  # in the study
    stored: int  # of those, found finished at the start
    finished: int = 0
    failed: int = 0
    evaluations: int = 0
    planned_evaluations: float = 0.0
    # Estimated processor seconds, since runs can differ a thousandfold in length.
    work: float = 0.0
    work_done: float = 0.0
    actors: int = 1
    actors_started: int = 0  # grows whenever another actor is fully at work


class Progress:
    """Shows nothing. The command line has its own."""

    def status(self, text: str) -> None:
        """What is being waited for. May be called from any thread."""

    def begin(self, counts: RunCounts) -> None:
        """The runs are about to start."""

    def update(self, counts: RunCounts) -> None:
        """Called after each run and about once a second."""

    def end(self, counts: RunCounts) -> None:
        """No more runs will finish."""
