"""The solver for Pyomo. Importing this module registers it as "maxcut"."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

from pyomo.common.collections import Bunch
from pyomo.core import SymbolMap, Var, maximize, minimize
from pyomo.opt import SolutionStatus, SolverFactory, SolverResults, SolverStatus, TerminationCondition

from . import __version__
from ._libraries import model_of
from ._result import Result
from ._solve import solve

__all__ = ["Solver"]

_CONDITIONS = {
    "optimal": "optimal",
    "infeasible": "infeasible",
    "cutoff": "minFunctionValue",
    "target": "minFunctionValue",
    "gap_limit": "feasible",
    "time_limit": "maxTimeLimit",
    "node_limit": "maxEvaluations",
    "memory_limit": "resourceInterrupt",
    "interrupted": "userInterrupt",
}


class Solver:
    """What SolverFactory("maxcut") returns. Its `options` are those of `maxcut.solve`."""

    name = "maxcut"

    def __init__(self, options: Mapping[str, object] | None = None) -> None:
        self.options = Bunch(**(options or {}))
        self.result: Result | None = None
        """That of the last model."""

    def __enter__(self) -> Solver:
        return self

    def __exit__(self, *failure: object) -> None:
        pass

    def available(self, exception_flag: bool = True) -> bool:
        return True

    def license_is_valid(self) -> bool:
        return True

    def warm_start_capable(self) -> bool:
        return True

    def version(self) -> tuple[int, ...]:
        return tuple(map(int, __version__.split(".")[:3]))

    def solve(
        self,
        model: Any,
        *,
        tee: bool = False,
        timelimit: float | None = None,
        load_solutions: bool = True,
        warmstart: bool = False,
        options: Mapping[str, object] | None = None,
        symbolic_solver_labels: bool = False,
    ) -> Any:
        """Solves a model. Unless load_solutions is false, the values are written into its variables."""
        keywords: dict[str, Any] = {"time_limit": timelimit, "progress": tee, **self.options, **(options or {})}
        stated = model_of(model)
        if stated is None:
            raise TypeError(f"the model must be one of Pyomo, not {type(model).__name__}")
        variables = {x.name: x for x in model.model().component_data_objects(Var)}
        if warmstart:
            keywords["initial"] = {x.label: variables[x.label].value or 0 for x in stated.variables}
        if not load_solutions:
            stated.store = None
        self.result = result = solve(stated, **keywords)

        results = SolverResults()
        results.solver.name, results.solver.wallclock_time = self.name, result.seconds
        results.solver.termination_condition = TerminationCondition[_CONDITIONS[result.status]]
        stopped = SolverStatus.warning if result.values is None else SolverStatus.aborted
        results.solver.status = SolverStatus.ok if result.status in ("optimal", "gap_limit") else stopped
        worst = -math.inf if result.sense == "max" else math.inf
        ends = [worst if x is None else x for x in (result.bound, result.value)]
        results.problem.lower_bound, results.problem.upper_bound = ends if result.sense == "min" else ends[::-1]
        results.problem.sense = minimize if result.sense == "min" else maximize
        if not load_solutions and result.values is not None:
            solution = results.solution.add()
            solution.status = SolutionStatus.optimal if result.status == "optimal" else SolutionStatus.feasible
            results._smap = SymbolMap()
            for name, value in result.values.items():
                results._smap.addSymbol(variables[name], name)
                solution.variable[name] = {"Value": value}
        return results


SolverFactory.register(Solver.name, doc="An exact solver for polynomials in integers")(Solver)
