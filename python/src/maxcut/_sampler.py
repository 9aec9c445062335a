"""The solver as a sampler of dimod."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Hashable
from functools import partial
from typing import Any

try:
    import dimod.core.polysampler
    import dimod.core.sampler
except ModuleNotFoundError as error:
    raise ModuleNotFoundError("maxcut.Sampler needs the package dimod", name="dimod") from error
import numpy
from dimod.higherorder.polynomial import BinaryPolynomial
from numpy.typing import NDArray

from ._result import Result
from ._solve import solve

_PARAMETERS = [
    name
    for name in inspect.signature(solve).parameters
    if name not in ("problem", "kind", "sense", "weight", "side_size", "parts", "reading")
]


class Sampler(dimod.core.sampler.Sampler, dimod.core.polysampler.PolySampler):
    """Returns a proved ground state, or with `all_optima=True` or `best=k` several samples, lowest first.

    The parameters are those of `maxcut.solve`. The `info` of a sample set has the status, the
    bound, the gap and more. As with any sampler, an unknown parameter is dropped with a warning.
    """

    @property
    def parameters(self) -> dict[str, list[str]]:
        return {name: [] for name in _PARAMETERS}

    @property
    def properties(self) -> dict[str, object]:
        return {}

    def sample(self, bqm: dimod.BinaryQuadraticModel, **parameters: Any) -> dimod.SampleSet:
        """Solves a binary quadratic model."""
        result = solve(bqm, **self.remove_unknown_kwargs(**parameters))
        samples: dimod.SampleSet = dimod.SampleSet.from_samples_bqm(
            _samples(result, list(bqm.variables)), bqm, info=_info(result)
        )
        return samples

    def sample_poly(self, polynomial: BinaryPolynomial, **parameters: Any) -> dimod.SampleSet:
        """Solves a polynomial of any order, as it is. `sample_hising` and `sample_hubo` call this."""
        result = solve(polynomial, **self.remove_unknown_kwargs(**parameters))
        return _sample_set(result, list(polynomial.variables), polynomial.vartype, polynomial.energies)

    def sample_dqm(self, dqm: dimod.DiscreteQuadraticModel, **parameters: Any) -> dimod.SampleSet:
        """Solves a discrete quadratic model. A sample has the number of each variable's case."""
        result = solve(dqm, **self.remove_unknown_kwargs(**parameters))
        return _sample_set(
            result, list(dqm.variables or ()), "DISCRETE", partial(dimod.DiscreteQuadraticModel.energies, dqm)
        )

    def sample_cqm(self, cqm: dimod.ConstrainedQuadraticModel, **parameters: Any) -> dimod.SampleSet:
        """Solves a constrained model. The sample set is empty if no feasible solution is known."""
        result = solve(cqm, **self.remove_unknown_kwargs(**parameters))
        samples: dimod.SampleSet = dimod.SampleSet.from_samples_cqm(_samples(result, list(cqm.variables)), cqm)
        samples.info.update(_info(result))
        return samples


Samples = tuple[NDArray[Any], list[Hashable]]


def _samples(result: Result, labels: list[Hashable]) -> Samples:
    found = [solution.values for solution in result.solutions or ()]
    if not found and result.values is not None:
        found = [result.values]
    rows = numpy.array([[values[label] for label in labels] for values in found]).reshape(len(found), len(labels))
    return rows.astype(numpy.int8) if numpy.isin(rows, (-1, 0, 1)).all() else rows, labels


def _sample_set(
    result: Result, labels: list[Hashable], vartype: Any, energies: Callable[[Samples], Any]
) -> dimod.SampleSet:
    samples = _samples(result, labels)
    found: dimod.SampleSet = dimod.SampleSet.from_samples(samples, vartype, energies(samples), info=_info(result))
    return found


def _info(result: Result) -> dict[str, object]:
    info = {key: getattr(result, key) for key in ("status", "bound", "gap", "exact", "nodes", "seconds")}
    optional = "count", "complete", "levels"
    return info | {key: getattr(result, key) for key in optional if getattr(result, key) is not None}
