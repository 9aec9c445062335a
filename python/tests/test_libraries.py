import itertools
import pickle
import random

import dimod
import numpy as np
import pulp
import pyomo.environ as pyo
import pytest
from qiskit.quantum_info import SparsePauliOp, Statevector

import maxcut
import maxcut.pulp
import maxcut.pyomo
import maxcut.qiskit


def energies(samples):
    return sorted(samples.record.energy)


@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
def test_polynomials_of_dimod(vartype):
    draw, sampler = random.Random(1), maxcut.Sampler()
    terms = {tuple(draw.sample("abcdefg", draw.randrange(5))): draw.randint(-9, 9) for _ in range(25)}
    polynomial = dimod.BinaryPolynomial(terms, vartype)
    every = energies(dimod.ExactPolySolver().sample_poly(polynomial))
    assert energies(sampler.sample_poly(polynomial, best=200)) == every
    samples = sampler.sample_hubo(terms) if vartype == "BINARY" else sampler.sample_hising({}, terms)
    assert (samples.first.energy, samples.info["bound"], samples.vartype.name) == (every[0], every[0], vartype)
    assert dimod.PolyTruncateComposite(sampler, 1).sample_poly(polynomial).first.energy == every[0]


def test_discrete_models():
    draw, dqm = np.random.default_rng(1), dimod.DQM()
    for label, cases in ("a", 3), ((1, 2), 4), (0, 1), ("d", 2):
        dqm.set_linear(dqm.add_variable(cases, label), draw.integers(-9, 9, cases))
    for u, v in itertools.combinations(dqm.variables, 2):
        dqm.set_quadratic(u, v, draw.integers(-9, 9, (dqm.num_cases(u), dqm.num_cases(v))))
    dqm.offset = 2.5
    every = energies(dimod.ExactDQMSolver().sample_dqm(dqm))
    samples = maxcut.Sampler().sample_dqm(dqm, best=99)
    assert (energies(samples), samples.info["bound"]) == (every, every[0])
    result = maxcut.solve(dqm, fix={"a": 2}, initial={"a": 2, "d": 1})
    assert result.value == dqm.energy(result.values) == samples.filter(lambda s: s.sample["a"] == 2).first.energy


@pytest.mark.parametrize("seed", range(12))
def test_integers_and_soft_constraints_against_enumeration(seed):
    draw, cqm = random.Random(seed), dimod.CQM()
    bits = [*dimod.Binaries("abc"), dimod.Spin("s")]
    variables = [*bits, dimod.Integer("i", lower_bound=-2, upper_bound=1), dimod.Integer("j", upper_bound=2)]

    def expression(variables, products):
        pairs = (draw.choices(variables, k=2) for _ in range(products))
        return sum(draw.randint(-6, 6) / 2 * v for v in variables) + sum(draw.randint(-3, 3) * u * v for u, v in pairs)

    cqm.set_objective(expression(variables, 6))
    cqm.add_discrete("abc")
    cqm.add_constraint(expression(variables, 1) <= 3, label="hard")
    soft = {}
    for penalty, among in ("linear", variables), ("quadratic", bits):
        weight, sense = draw.choice([0.5, 3]), draw.choice(["<=", ">=", "=="])
        label = cqm.add_constraint(expression(among, seed % 2), sense, 1, weight=weight, penalty=penalty)
        soft[label] = weight, 1 + (penalty == "quadratic")

    def energy(sample):
        missed = cqm.violations(sample, clip=True)
        return cqm.objective.energy(sample) + sum(w * missed[label] ** power for label, (w, power) in soft.items())

    points = itertools.product(np.eye(3, dtype=int).tolist(), [-1, 1], range(-2, 2), range(3))
    samples = [dict(zip("abcsij", [*one, *rest], strict=True)) for one, *rest in points]
    feasible = [sample for sample in samples if cqm.violations(sample)["hard"] <= 0]
    listed = maxcut.solve(cqm, best=99).solutions
    assert [s.value for s in listed] == [energy(s.values) for s in listed] == sorted(map(energy, feasible))
    assert maxcut.solve(cqm, initial=listed[-1].values).value == listed[0].value
    assert dict(maxcut.Sampler().sample_cqm(cqm, fix=listed[-1].values).first.sample) == listed[-1].values


@pytest.mark.filterwarnings("ignore:.*summed")
def test_operators_keep_the_order_of_their_qubits():
    draw = random.Random(1)
    terms = [("".join(draw.choices("IZ", k=5)) + "I", draw.randint(-9, 9)) for _ in range(12)]
    operator = SparsePauliOp.from_list(terms)
    result = maxcut.solve((operator, np.float64(0.5)))
    assert result.value == operator.to_matrix().diagonal().real.min() + 0.5
    assert Statevector.from_label(maxcut.qiskit.bitstring(result)).expectation_value(operator) == result.value - 0.5
    assert maxcut.solve(SparsePauliOp(["IZ", "ZI"], [1, -1])).values == {0: -1, 1: 1}
    for printed in (operator, 0.5), (operator.to_list(), 0.5), (operator.to_sparse_list(), 0.5):
        with open("printed.txt", "w") as file:
            print(printed, file=file)
        assert maxcut.solve("printed.txt").value == result.value
    for bad, cause in (SparsePauliOp("XZ"), "X or a Y"), (SparsePauliOp("ZZ", 1j), "not real"):
        with pytest.raises(ValueError, match=cause):
            maxcut.solve(bad)


@pytest.mark.parametrize("package", ["qiskit_optimization", "qiskit_addon_opt_mapper"])
def test_programs_of_qiskit(package):
    module = pytest.importorskip(package, reason="conda-forge does not have it")
    higher = package == "qiskit_addon_opt_mapper"
    program = module.OptimizationProblem() if higher else module.QuadraticProgram()
    program.binary_var("x")
    program.integer_var(-2, 3, "y")
    program.spin_var("z") if higher else program.binary_var("z")
    cubic = {"higher_order": {3: {("x", "y", "z"): -4, ("y", "y", "y"): 0.5}}} if higher else {}
    program.maximize(7, {"x": -1, "y": 2}, {("y", "y"): -1, ("x", "z"): 3, ("z", "x"): 1}, **cubic)
    program.linear_constraint({"x": 1, "y": 1}, "<=", 3)
    program.quadratic_constraint({"z": 1}, {("x", "y"): 1}, ">=", 0)
    points = itertools.product([0, 1], range(-2, 4), [-higher, 1])
    every = sorted((program.objective.evaluate(list(x)) for x in points if program.is_feasible(list(x))), reverse=True)
    optimizer = maxcut.qiskit.Optimizer(best=99)
    result = optimizer.solve(program)
    assert (result.fval, result.status.name, result.raw_results.status) == (every[0], "SUCCESS", "optimal")
    assert [program.objective.evaluate(sample.x) for sample in result.samples] == every
    assert optimizer.is_compatible(program)
    program.linear_constraint({"y": 2}, "==", 1)
    assert optimizer.solve(program).status.name == "INFEASIBLE"
    program.continuous_var(0, 1, "c")
    program.minimize(quadratic={("c", "c"): 1})
    assert "'c' is continuous" in optimizer.get_compatibility_msg(program)


def pyomo_model():
    m = pyo.ConcreteModel()
    m.x = pyo.Var([1, 2, 3], within=pyo.Binary)
    m.n = pyo.Var(within=pyo.NonNegativeIntegers)
    m.k = pyo.Var(within=pyo.Integers, initialize=2)
    m.k.fix()
    m.slack, m.cost = pyo.Var(bounds=(0.5, None)), pyo.Var()
    m.p = pyo.Param(initialize=4, mutable=True)
    m.e = pyo.Expression(expr=(m.n - m.x[1]) ** 3 / m.p)
    m.b = pyo.Block()
    m.b.room = pyo.Constraint(expr=m.k * m.n + m.x[2] + 2 * m.slack == 8)
    m.pick = pyo.Constraint(expr=pyo.inequality(1, sum(m.x.values()), 2))
    m.carry = pyo.Constraint(expr=m.cost >= m.n**2 - 3 * m.x[1] * m.x[2])
    m.off = pyo.Constraint(expr=m.n <= 0)
    m.off.deactivate()
    m.o = pyo.Objective(expr=10 + m.e + 2 * m.n - m.cost - 5 * m.x[1] * m.x[2] * -m.x[3], sense=pyo.maximize)
    return m


def test_pyomo():
    points = itertools.product([0, 1], [0, 1], [0, 1], range(4))
    best = max(10 + (n - a) ** 3 / 4 + 2 * n - n * n + 3 * a * b for a, b, c, n in points if 1 <= a + b + c <= 2)
    for load in True, False:
        m = pyomo_model()
        results = pyo.SolverFactory("maxcut").solve(m, timelimit=60, options={"seed": 1}, load_solutions=load)
        pyo.assert_optimal_termination(results)
        if not load:
            assert m.n.value is None
            m.solutions.load_from(results)
        assert pyo.value(m.o) == results.problem.lower_bound == results.problem.upper_bound == best
        assert pyo.value(m.b.room.body) == 8
    assert pyo.SolverFactory("maxcut").solve(m, warmstart=True).problem.lower_bound == best
    assert pickle.loads(pickle.dumps(maxcut.solve(m, best=2))).solutions[0].values["cost"] == m.cost.value
    m.never = pyo.Constraint(expr=m.n >= 4)
    assert pyo.SolverFactory("maxcut").solve(m).solver.termination_condition == pyo.TerminationCondition.infeasible


@pytest.mark.parametrize(
    ("component", "cause"),
    [
        (lambda m: pyo.Constraint(expr=pyo.sin(m.n) <= 0), "not a polynomial"),
        (lambda m: pyo.Constraint(expr=1 / m.n <= 1), "not a polynomial"),
        (lambda m: pyo.Constraint(expr=m.cost <= 5), "'cost' is continuous"),
        (lambda m: pyo.Objective(expr=m.n), "more than one"),
        (lambda m: pyo.SOSConstraint(var=m.x, sos=1), "SOSConstraint"),
    ],
)
def test_what_pyomo_may_hold_and_cannot_be_solved(component, cause):
    m = pyomo_model()
    m.other = component(m)
    with pytest.raises(ValueError, match=cause):
        maxcut.solve(m)


@pytest.mark.parametrize("name", ["m.lp", "m.mps"])
@pytest.mark.parametrize("seed", range(6))
def test_files_that_pyomo_writes(name, seed):
    draw, m = random.Random(seed), pyo.ConcreteModel()
    m.x, m.n = pyo.Var(range(4), within=pyo.Binary), pyo.Var(range(2), within=pyo.Integers, bounds=(-1, 2))
    variables = [*m.x.values(), *m.n.values()]
    products = sum(draw.randint(1, 5) * u * v * (-1) ** k for k, (u, v) in enumerate(itertools.pairwise(variables)))
    m.o = pyo.Objective(
        expr=3 + products - m.n[0] ** 2 + draw.choice(variables), sense=[pyo.minimize, pyo.maximize][seed % 2]
    )
    m.c = pyo.Constraint(expr=pyo.inequality(1, sum(draw.sample(variables, 2)) + m.x[0] * m.n[1], 2))
    m.write(name)
    assert maxcut.solve(name).value == maxcut.solve(m).value == pyo.value(m.o)


def test_pulp():
    problem = pulp.LpProblem("plan", pulp.LpMaximize)
    x, n = pulp.LpVariable("x", cat="Binary"), pulp.LpVariable("n[1]", 0, cat="Integer")
    spare, bonus = pulp.LpVariable("spare", 0), pulp.LpVariable("bonus", 0, 1.5)
    problem += 4 * x + 3 * n + bonus + 10
    problem += 3 * x + 2 * n + spare == 8.5, "room"
    problem += n <= 3.5, "cap"
    assert problem.solve(pulp.getSolver("MAXCUT", msg=False, timeLimit=60, threads=1)) == pulp.LpStatusOptimal
    assert (x.value(), n.value(), spare.value(), bonus.value(), problem.objective.value()) == (1, 2, 1.5, 1.5, 21.5)
    assert (problem.sol_status, problem.constraints["cap"].slack) == (pulp.LpSolutionOptimal, 1.5)
    assert problem.solve(maxcut.pulp.MAXCUT(msg=False, warmStart=True)) == pulp.LpStatusOptimal
    problem.objective = None
    problem += x + n == 4
    assert problem.solve(maxcut.pulp.MAXCUT(msg=False)) == pulp.LpStatusInfeasible
    problem += spare <= n
    with pytest.raises(pulp.PulpSolverError, match="'spare' is continuous"):
        problem.solve(maxcut.pulp.MAXCUT(msg=False))
