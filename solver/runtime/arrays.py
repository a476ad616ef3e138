"""Names for the kinds of array that the algorithms pass around."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Points = NDArray[np.float64]  # one row for each point
Indices = NDArray[np.int64]
Flags = NDArray[np.bool_]

# Told the share of the work that is done. Whatever it raises ends the work.
Watcher = Callable[[float], None]
