"""The solver as an optimizer of qiskit-optimization and of qiskit-addon-opt-mapper."""

from __future__ import annotations

import importlib
import sys
from collections.abc import Sequence
from typing import Any

from ._numbers import is_a
from ._result import Result, Solution
from ._solve import solve

__all__ = ["Optimizer", "bitstring"]

# For the class of a problem: the module of its solvers, and there the names of their base, result and status.
_PACKAGES = {
    ("qiskit_optimization", "QuadraticProgram"): (
        "qiskit_optimization.algorithms.optimization_algorithm",
        ("OptimizationAlgorithm", "OptimizationResult", "OptimizationResultStatus"),
    ),
    ("qiskit_addon_opt_mapper", "OptimizationProblem"): (
        "qiskit_addon_opt_mapper.solvers.solver",
        ("OptimizationSolver", "SolverResult", "SolverResultStatus"),
    ),
}


class Optimizer:
    """Solves a QuadraticProgram or an OptimizationProblem exactly. The options are those of `maxcut.solve`."""

    def __init__(self, **options: Any) -> None:
        self.options = options
        for (package, _), (module, names) in _PACKAGES.items():
            if package in sys.modules:
                getattr(importlib.import_module(module), names[0]).register(Optimizer)

    def get_compatibility_msg(self, problem: object) -> str:
        """Returns why a problem cannot be solved, or "" if it can."""
        try:
            _package(problem)
            solve(problem, time_limit=1e-9, workers=1)
        except (TypeError, ValueError) as error:
            return str(error)
        return ""

    def is_compatible(self, problem: object) -> bool:
        return not self.get_compatibility_msg(problem)

    def solve(self, problem: Any) -> Any:
        """Returns a result of the problem's own package, whose `raw_results` is that of `maxcut.solve`.

        As in those packages, SUCCESS means a feasible solution. `raw_results.status` says whether it is optimal.
        """
        module, names = _package(problem)
        result_type, statuses = (getattr(module, name) for name in names[1:])
        result = solve(problem, **self.options)
        if result.values is None:
            status = statuses.INFEASIBLE if result.status == "infeasible" else statuses.FAILURE
            return result_type(None, None, problem.variables, status, result)
        import numpy

        found: Sequence[Result | Solution] = result.solutions if result.solutions else [result]
        points = [numpy.array([(s.values or {})[x.name] for x in problem.variables], float) for s in found]
        samples = [
            module.SolutionSample(x, s.value, 1 / len(found), statuses.SUCCESS)
            for x, s in zip(points, found, strict=True)
        ]
        return result_type(points[0], found[0].value, problem.variables, statuses.SUCCESS, result, samples)


def _package(problem: object) -> tuple[Any, tuple[str, str, str]]:
    for (package, name), (module, names) in _PACKAGES.items():
        if is_a(problem, package, name):
            return importlib.import_module(module), names
    raise TypeError(f"the problem must be a QuadraticProgram or an OptimizationProblem, not {type(problem).__name__}")


def bitstring(solution: Result | Solution) -> str:
    """Returns the ground state of an operator as Qiskit writes it: qubit 0 is last, and 1 is where Z is -1."""
    if solution.assignment is None:
        raise ValueError("the result has no solution")
    return "".join("1" if solution.assignment[q] == -1 else "0" for q in reversed(range(len(solution.assignment))))
