"""The solver for PuLP. Importing this module registers it as MAXCUT."""

from __future__ import annotations

from typing import Any

import pulp

from ._result import Result
from ._solve import solve

__all__ = ["MAXCUT"]

_KEYWORDS = {"gapRel": "gap", "threads": "workers", "maxNodes": "node_limit"}


class MAXCUT(pulp.LpSolver):  # type: ignore[misc]
    """Takes PuLP's msg, timeLimit, gapRel, threads, maxNodes and warmStart, and the options of `maxcut.solve`."""

    name = "MAXCUT"
    result: Result | None = None
    """That of the last problem, with its bound."""

    def available(self) -> bool:
        return True

    def copy(self) -> MAXCUT:
        return MAXCUT(msg=self.msg, timeLimit=self.timeLimit, **self.optionsDict)

    def actualSolve(self, lp: Any, **options: Any) -> int:
        if not self.mip or self.options:
            raise pulp.PulpSolverError("MAXCUT solves only for integers, and takes its options as keywords")
        options = {_KEYWORDS.get(key, key): value for key, value in (self.optionsDict | options).items()}
        if options.pop("warmStart", False):
            options["initial"] = {x.name: x.varValue for x in lp.variables() if x.varValue and x.name != "__dummy"}
        try:
            self.result = solve(lp, **{"time_limit": self.timeLimit, "progress": bool(self.msg), **options})
        except ValueError as error:
            raise pulp.PulpSolverError(str(error)) from error
        # As with PuLP's own solvers, only sol_status tells a solution that is not proved from one that is.
        if self.result.values is not None:
            proved = self.result.status == "optimal"
            lp.assignStatus(pulp.LpStatusOptimal, pulp.LpSolutionOptimal if proved else pulp.LpSolutionIntegerFeasible)
            lp.assignConsSlack({name: -row.value() for name, row in lp.constraints.items()})
        else:
            lp.assignStatus(pulp.LpStatusInfeasible if self.result.status == "infeasible" else pulp.LpStatusNotSolved)
        return int(lp.status)


pulp.apis._all_solvers.append(MAXCUT)  # which getSolver and listSolvers read
