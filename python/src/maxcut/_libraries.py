"""The models of dimod, Qiskit, Pyomo and PuLP as a Model. None of those is imported until its object is passed."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Mapping
from typing import Any

from ._model import Domain, Model, Row, Term, Variable, compared, limit
from ._numbers import is_a, number

_DOMAINS: dict[str, Domain] = {"BINARY": "bit", "SPIN": "spin", "INTEGER": "integer"}


def model_of(problem: Any) -> Model | None:
    """Returns None for an object that is no such model."""
    if isinstance(problem, Model):
        return problem
    for module, name, convert in [
        ("dimod", "QuadraticModel", _quadratic_model),
        ("dimod", "ConstrainedQuadraticModel", _constrained),
        ("dimod", "DiscreteQuadraticModel", _discrete),
        ("qiskit_optimization", "QuadraticProgram", _program),
        ("qiskit_addon_opt_mapper", "OptimizationProblem", _program),
        ("pyomo.core.base.block", "BlockData", _pyomo),
        ("pulp", "LpProblem", _pulp),
    ]:
        if is_a(problem, module, name):
            return convert(problem)
    return None


def _variable(label: Hashable, kind: str, low: object, high: object) -> Variable:
    x = Variable(label, _DOMAINS.get(kind, "continuous"), limit(low, -1), limit(high, 1))
    return Variable(label, "bit") if x.domain == "integer" and (x.low, x.high) == (0, 1) else x


def _quadratic_model(qm: Any) -> Model:
    import dimod

    cqm = dimod.ConstrainedQuadraticModel()
    cqm.set_objective(qm)
    return _constrained(cqm)


def _constrained(cqm: Any) -> Model:
    place = {label: v for v, label in enumerate(cqm.variables)}

    def terms(expression: Any) -> list[Term]:
        found: list[Term] = [((place[v],), number(bias)) for v, bias in expression.iter_linear()]
        found += (((place[u], place[v]), number(bias)) for u, v, bias in expression.iter_quadratic())
        return [*found, ((), number(expression.offset))]

    model = Model([_variable(v, cqm.vartype(v).name, cqm.lower_bound(v), cqm.upper_bound(v)) for v in place])
    model.objective = terms(cqm.objective)
    for label, constraint in cqm.constraints.items():
        row = compared(label, terms(constraint.lhs), constraint.sense.value, constraint.rhs)
        if constraint.lhs.is_soft():
            model.add_soft(row, number(constraint.lhs.weight()), constraint.lhs.penalty() == "quadratic")
        else:
            model.rows.append(row)
    return model


def _discrete(dqm: Any) -> Model:
    import dimod

    model = Model()
    for label in dqm.variables:
        model.add_choice(label, dqm.num_cases(label))
    vectors = dimod.DiscreteQuadraticModel.to_numpy_vectors(dqm, return_offset=True)  # a subclass may refuse this
    model.objective = [((v,), number(bias)) for v, bias in enumerate(vectors.linear_biases.tolist())]
    model.objective += (((u, v), number(x)) for u, v, x in zip(*(a.tolist() for a in vectors.quadratic), strict=True))
    model.objective.append(((), number(vectors.offset)))
    return model


def _program(program: Any) -> Model:
    def terms(part: Any) -> list[Term]:
        found: list[Term] = [((int(v),), number(c)) for v, c in part.linear.to_dict().items()]
        products = [part.quadratic] if hasattr(part, "quadratic") else []
        for expression in [*products, *getattr(part, "higher_order", {}).values()]:
            found += ((tuple(map(int, variables)), number(c)) for variables, c in expression.to_dict().items())
        return found

    model = Model([_variable(x.name, x.vartype.name, x.lowerbound, x.upperbound) for x in program.variables])
    for v, x in enumerate(model.variables):
        if x.domain in ("bit", "spin") and x.low == x.high:
            model.rows.append(Row(x.label, [((v,), 1)], x.low, x.high))
    model.objective = [*terms(program.objective), ((), number(program.objective.constant))]
    model.maximize = program.objective.sense.name == "MAXIMIZE"
    for kind in "linear", "quadratic", "higher_order":
        for row in getattr(program, f"{kind}_constraints", ()):
            relation = {"LE": "<=", "GE": ">=", "EQ": "=="}[row.sense.name]
            model.rows.append(compared(row.name, terms(row), relation, row.rhs))
    return model


def _pulp(problem: Any) -> Model:
    if problem.sos1 or problem.sos2:
        raise ValueError("the model has SOS constraints, which cannot be solved for")
    variables = [x for x in problem.variables() if x.name != "__dummy"]  # which PuLP adds to a constant objective
    place = {x.name: v for v, x in enumerate(variables)}
    if len(place) < len(variables):
        raise ValueError("two variables of the model have the same name")

    def terms(expression: Any) -> list[Term]:
        return [((place[x.name],), number(c)) for x, c in expression.items() if x.name != "__dummy"]

    def store(values: Mapping[Hashable, float]) -> None:
        for x in problem.variables():
            x.varValue = values.get(x.name, 0)

    model = Model([_variable(x.name, x.cat.upper(), x.lowBound, x.upBound) for x in variables], store=store)
    model.maximize = problem.sense == -1
    if problem.objective is not None:
        model.objective = [*terms(problem.objective), ((), number(problem.objective.constant))]
    for name, row in problem.constraints.items():
        model.rows.append(compared(name, terms(row), {-1: "<=", 0: "==", 1: ">="}[row.sense], -row.constant))
    return model


def _pyomo(block: Any) -> Model:
    import pyomo.core as core
    from pyomo.core import expr

    if not block.is_constructed():
        raise ValueError("the model is abstract; pass what create_instance returns")
    known = core.Block, core.Var, core.Param, core.Set, core.SetOf, core.RangeSet, core.Expression, core.Suffix
    for kind in block.collect_ctypes(active=True) - {*known, core.Objective, core.Constraint}:
        if kind.__name__ not in ("BuildAction", "BuildCheck", "Port"):
            raise ValueError(f"the model has an active {kind.__name__}, which cannot be solved for; transform it first")
    model, place, variables = Model(), {}, []

    def polynomial(e: Any) -> Mapping[tuple[int, ...], float]:
        if type(e) in expr.numvalue.native_types or not e.is_potentially_variable():
            return {(): core.value(e)}
        if e.is_variable_type():
            if not e.fixed and id(e) not in place:
                if not e.is_integer() and not e.is_continuous():
                    raise ValueError(f"the variable {e.name!r} has a domain with gaps")
                place[id(e)] = model.add(_variable(e.name, "INTEGER" if e.is_integer() else "REAL", e.lb, e.ub))
                variables.append(e)
            return {(): core.value(e)} if e.fixed else {(place[id(e)],): 1}
        parts = [polynomial(argument) for argument in e.args]
        last = parts[-1][()] if parts and parts[-1].keys() == {()} else None  # if it is a constant
        total: defaultdict[tuple[int, ...], float] = defaultdict(int)
        if e.is_named_expression_type() or isinstance(e, expr.SumExpression):
            for part in parts:
                for factors, c in part.items():
                    total[factors] += c
            return total
        if all(part.keys() == {()} for part in parts):
            return {(): core.value(e)}
        if isinstance(e, expr.NegationExpression):
            parts.append({(): -1})
        elif isinstance(e, expr.DivisionExpression) and last:
            return {factors: c / last for factors, c in parts[0].items()}
        elif isinstance(e, expr.PowExpression) and last is not None and last >= 0 and last % 1 == 0:
            parts = parts[:1] * int(last)
        elif not isinstance(e, expr.ProductExpression):
            raise ValueError(f"the expression {str(e)[:80]} is not a polynomial")
        total[()] = 1
        for part in parts:
            before, total = total, defaultdict(int)
            for u, a in before.items():
                for v, b in part.items():
                    total[tuple(sorted(u + v))] += a * b
        return total

    def terms(e: Any) -> list[Term]:
        return [(factors, number(c)) for factors, c in polynomial(e).items()]

    def store(values: Mapping[Hashable, float]) -> None:
        for x, stated in zip(variables, model.variables, strict=False):
            x.set_value(values[stated.label], skip_validation=True)

    objectives = list(block.component_data_objects(core.Objective, active=True))
    if len(objectives) > 1:
        raise ValueError("the model has more than one active objective")
    for objective in objectives:
        model.objective, model.maximize = terms(objective.expr), not objective.is_minimizing()
    for row in block.component_data_objects(core.Constraint, active=True):
        model.rows.append(Row(row.name, terms(row.body), limit(row.lb, -1), limit(row.ub, 1)))
    model.store = store
    return model
