"""The decorators for siting's compiled functions.

Their floating-point operations are never reordered, because a change in rounding could change the sites for a seed.
"""

from functools import partial

from sitegrid.core import jit

kernel = partial(jit.kernel, fastmath=False, error_model="python")
inner = partial(jit.inner, fastmath=False, error_model="python")
