"""The papers' tables, and how measured results compare with them."""

from raysca.analysis.audits.published.sentences import headlines

__all__ = ["headlines"]
