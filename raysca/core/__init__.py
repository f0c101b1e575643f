"""Search spaces, problems, constraint policies, seeds and the run loop."""

import time

IMPORTED_AT = time.time()  # all numerical code imports this package
