import random
import unittest

import dimod
import dimod.testing
import pytest

import maxcut


@dimod.testing.load_sampler_bqm_tests(maxcut.Sampler)
class TestAsDimodDoes(unittest.TestCase):
    def test_interface(self):
        dimod.testing.assert_sampler_api(maxcut.Sampler())


@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
@pytest.mark.parametrize(
    "wrap",
    [
        lambda sampler: sampler,
        dimod.TrackingComposite,
        lambda sampler: dimod.TruncateComposite(sampler, 1),
        lambda sampler: dimod.StructureComposite(sampler, range(9), [(u, v) for u in range(9) for v in range(u)]),
    ],
)
def test_ground_states_under_composites(vartype, wrap):
    bqm = dimod.generators.gnp_random_bqm(9, 0.6, vartype, random_state=1)
    bqm.add_linear_from((v, -1.0) for v in range(9))
    samples = wrap(maxcut.Sampler()).sample(bqm, time_limit=60)
    assert samples.first.energy == pytest.approx(dimod.ExactSolver().sample(bqm).first.energy)
    assert (samples.info["status"], samples.info["bound"]) == ("optimal", pytest.approx(samples.first.energy))


def test_as_the_child_of_a_polynomial_sampler():
    terms = {(0, 1, 2): 1, (0,): -1, (1, 2): -1}
    assert dimod.HigherOrderComposite(maxcut.Sampler()).sample_hising({}, terms, penalty_strength=9).first.energy == -1


def rows(samples):
    return sorted(sorted(sample.items()) for sample in samples.samples())


@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
def test_ground_states_and_excited_states(vartype):
    bqm = dimod.generators.ran_r(1, 8, seed=3).change_vartype(vartype, inplace=False)
    every = dimod.ExactSolver().sample(bqm)
    ground = maxcut.Sampler().sample(bqm, all_optima=True)
    assert (rows(ground), ground.info["complete"]) == (rows(every.lowest()), True)
    assert list(maxcut.Sampler().sample(bqm, best=50).record.energy) == sorted(every.record.energy)[:50]


def test_unknown_parameters_are_dropped():
    with pytest.warns(dimod.exceptions.SamplerUnknownArgWarning):
        assert maxcut.Sampler().sample_qubo({(0, 0): -1}, num_reads=10).first.energy == -1


def random_cqm(seed):
    draw = random.Random(seed)
    variables = [draw.choice([dimod.Binary, dimod.Spin])(("v", i)) for i in range(6)]

    def expression(products):
        linear = sum(draw.randint(-9, 9) / 4 * v for v in variables) + draw.randint(-2, 2)
        return linear + sum(
            draw.randint(-5, 5) * u * v for u, v in (draw.sample(variables, 2) for _ in range(products))
        )

    cqm = dimod.CQM()
    cqm.set_objective(expression(8))
    for _ in range(draw.randint(0, 3)):
        cqm.add_constraint(
            expression(draw.randint(0, 1)), draw.choice(["<=", "<=", ">=", ">=", "=="]), draw.randint(-2, 2)
        )
    return cqm


def test_constrained_models_against_enumeration():
    statuses = set()
    for seed in range(40):
        cqm = random_cqm(seed)
        samples = maxcut.Sampler().sample_cqm(cqm)
        feasible = dimod.ExactCQMSolver().sample_cqm(cqm).filter(lambda row: row.is_feasible)
        assert rows(maxcut.Sampler().sample_cqm(cqm, best=64)) == rows(feasible)
        optima = maxcut.Sampler().sample_cqm(cqm, all_optima=True, count=True)
        assert (rows(optima), optima.info["count"]) == (rows(feasible.lowest()), len(feasible.lowest()))
        statuses.add(samples.info["status"])
        result = maxcut.solve(cqm, certificate="proof")
        verdict = maxcut.verify(cqm, "proof")
        assert (verdict.status, verdict.value, verdict.bound) == (samples.info["status"], result.value, result.bound)
        if len(feasible) == 0:
            assert (len(samples), samples.info["status"], samples.info["bound"]) == (0, "infeasible", None)
        else:
            assert samples.first.is_feasible
            assert samples.first.energy == samples.info["bound"] == feasible.first.energy
    assert statuses == {"optimal", "infeasible"}


def test_a_search_that_stops_before_any_solution():
    draw, cqm = random.Random(1), dimod.CQM()
    cqm.set_objective((v, 1) for v in [cqm.add_variable("BINARY", v) for v in range(50)])
    for _ in range(6):  # a market split problem, of which no test could wait for the end
        weights = [draw.randrange(100) for _ in range(50)]
        cqm.add_constraint(enumerate(weights), "==", sum(weights) // 2)

    def stop(point):
        assert (point.value, point.gap) == (None, None)
        raise StopIteration

    result = maxcut.solve(cqm, progress=stop, certificate="proof")
    verdict = maxcut.verify(cqm, "proof")
    assert (verdict.status, verdict.value) == ("bounded", None)
    assert (result.status, result.value, result.gap, result.side, result.assignment) == ("interrupted", *[None] * 4)
    assert result.trace[-1].bound == result.bound >= 0
    samples = maxcut.Sampler().sample_cqm(cqm, time_limit=1e-9, all_optima=True)
    assert (len(samples), samples.info["status"], samples.info["complete"]) == (0, "time_limit", False)


def test_constrained_models_at_the_edge():
    cqm = dimod.CQM()
    assert maxcut.solve(cqm).value == 0
    cqm.add_variable("INTEGER", "unused", upper_bound=1)
    cqm.add_discrete(["a", "b"])
    cqm.add_constraint(dimod.QM(), "<=", 1)
    assert len(maxcut.solve(cqm).assignment) == 3
    cqm.add_constraint(1e-7 * dimod.Binary("a") + 0.1 >= 0.1000001)
    assert maxcut.solve(cqm).side >= {"a"}
    cqm.add_constraint(dimod.Binary("b") == 1)
    result = maxcut.solve(cqm)
    assert (result.status, result.value, result.gap, result.side, result.assignment) == ("infeasible", *[None] * 4)
    cqm.add_variable("INTEGER", "n")
    with pytest.raises(ValueError, match="'n' is an integer"):
        maxcut.solve(cqm)
