"""Imported once by the process from which jobs are forked, to load what they all need.

Of Filiera's own modules that is only what every job uses: any more would widen their fingerprints.
"""

import gc
import os
from importlib import import_module

# With one thread a job, the tables are the same on any number of cores.
for library in ("OMP_NUM", "OPENBLAS_NUM", "MKL_NUM", "VECLIB_MAXIMUM", "NUMEXPR_NUM"):
    os.environ[f"{library}_THREADS"] = "1"

gc.disable()
for module in ("filiera.pipeline.job", "scipy.optimize", "scipy.sparse.csgraph", "clevercsv"):
    import_module(module)
import_module("filiera.pipeline.job").warm_up()
gc.freeze()
gc.enable()
gc.set_threshold(20_000)  # jobs make many small objects, and few cycles
