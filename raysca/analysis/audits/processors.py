"""Whether the runs that are compared come from one kind of processor."""

from collections import Counter
from collections.abc import Iterable, Iterator

import pyarrow as pa

from raysca.core.wording import counted, listed
from raysca.store.run_files import PROCESSOR_SEPARATOR


def mixed_processors(tables: Iterable[pa.Table]) -> Iterator[str]:
    """A warning, if these tables of runs name more than one. Runs without a recorded processor do not count."""
    runs: Counter[str] = Counter()
    for table in tables:
        for names in table["processor"].drop_null().to_pylist():
            runs.update(names.split(PROCESSOR_SEPARATOR))
    if len(runs) > 1:
        shares = [f"{counted(count, 'run')} on {name}" for name, count in runs.most_common()]
        yield (
            f"The processors differ: {listed(shares)}. They may round differently, and a search can magnify that, "
            "so a repeated run may give another result. See the column processor of runs.parquet."
        )
