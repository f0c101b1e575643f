"""Ray jobs whose results reach the user only through an MLflow server."""

from raysca.core.errors import InfrastructureError
from raysca.study.settings import Settings
from raysca.tracking.address import Links


class ServerOnlySettings(Settings):
    """Marks such a job. Its `out` is a folder on the node that runs it, which the user did not choose."""


def check_delivery(settings: Settings, links: Links | None) -> None:
    """`links` is None where tracking has failed."""
    if isinstance(settings, ServerOnlySettings) and not links:
        raise InfrastructureError(
            f"The results did not reach the MLflow server. They are only in {settings.out}, on the node that ran the "
            "job. Mend the cause above and submit the job again; its runs are kept."
        )
