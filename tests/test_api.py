import pytest

import workbench

TEXT = "val N: ℕ;\r\ntheorem small(x:ℕ[N]) ⇔ x < 5;\r\nfun f(x:ℕ[N]): ℕ[N] = x;"


def test_the_public_surface():
    assert workbench.__all__ == ["Model", "ModelError", "check", "load", "translate"]


def test_load_check_translate(tmp_path):
    (tmp_path / "m.txt").write_text(TEXT, encoding="utf-8")
    model = workbench.load(tmp_path / "m.txt", parameters={"N": 7})
    assert (model.parameters, model.names) == ({"N": 7}, ["small", "f"])
    report = workbench.check(model, engine="eval")
    assert (report.status, report.results[0].counterexample) == (1, {"x": "5"})
    assert report.as_json()["results"][0]["line"] == 2
    assert workbench.check(model, only="f").status == 0
    assert "(check-sat)" in workbench.translate(model, "small", quantifiers="keep")


def test_a_rejected_model_carries_its_diagnostics():
    with pytest.raises(workbench.ModelError, match="<text>:1:9") as caught:
        workbench.load(text="val x = y;")
    assert [(d.line, d.column, d.severity) for d in caught.value.diagnostics] == [(1, 9, "error")]


def test_wrong_calls():
    with pytest.raises(workbench.ModelError, match="no such file"):
        workbench.load("missing.txt")
    with pytest.raises(workbench.ModelError, match="no parameter `M`"):
        workbench.load(text=TEXT, parameters={"M": 1})
    model = workbench.load(text=TEXT)
    with pytest.raises(workbench.ModelError, match="did you mean `small`"):
        workbench.translate(model, "smal")
    with pytest.raises(ValueError, match="engine must be one of"):
        workbench.check(model, engine="z4")
