"""An exact solver for Max-cut, QUBO and Ising problems, with proofs that anyone can check.

>>> import maxcut
>>> maxcut.solve({("a", "b"): 1, ("b", "c"): 2, ("a", "c"): 3}).value
5.0
"""

import importlib
from typing import TYPE_CHECKING

from ._process import SolverError
from ._result import Level, Progress, Result, Solution, Verdict
from ._solve import bound, solve, verify, write

__version__ = "0.1.0"
# Sampler is left out, so that "from maxcut import *" works without dimod.
__all__ = ["Level", "Progress", "Result", "Solution", "SolverError", "Verdict", "bound", "solve", "verify", "write"]

if TYPE_CHECKING:
    from . import pulp as pulp
    from . import pyomo as pyomo
    from . import qiskit as qiskit
    from ._sampler import Sampler as Sampler
else:

    def __getattr__(name: str) -> object:
        if name in ("pulp", "pyomo", "qiskit"):
            return importlib.import_module(f".{name}", __name__)
        if name != "Sampler":
            raise AttributeError(f"module 'maxcut' has no attribute {name!r}")
        from ._sampler import Sampler

        return Sampler
