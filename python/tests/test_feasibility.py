import dimod
import pytest

import maxcut


def test_feasibility_tolerance(tmp_path):
    x, y, z = dimod.Binaries("xyz")
    cqm = dimod.CQM()
    cqm.set_objective(x + y + z)
    cqm.add_constraint(x / 3 + y / 3 + z / 3 == 1)
    with pytest.warns(UserWarning, match="feasibility tolerance"):
        assert maxcut.solve(cqm).value == 3

    proof = tmp_path / "proof"
    assert maxcut.solve(cqm, feasibility_tolerance=0, certificate=proof).status == "infeasible"
    assert maxcut.verify(cqm, proof, feasibility_tolerance=0).status == "infeasible"
    assert not maxcut.verify(cqm, proof).valid
