import pytest

import workbench

pytestmark = pytest.mark.usefixtures("warm_templates")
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


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"parameters": {"N": "8"}}, "the parameter N must be an integer, not '8'"),
        ({"parameters": {"N": 8.0}}, "the parameter N must be an integer"),
        ({"parameters": {"N": True}}, "the parameter N must be an integer"),
        ({"parameters": {1: 8}}, "parameters must be a mapping"),
        ({"parameters": ["N=8"]}, "parameters must be a mapping"),
        ({"memory": 512.0}, "memory must be an integer, not 512.0"),
        ({"timeout": "1"}, "timeout must be a number"),
        ({"text": b"val c = 1;"}, "text must be a string"),
        ({"path": 0}, "path must be a string or a path"),
    ],
)
def test_a_wrong_type_for_load(arguments, words):
    with pytest.raises(TypeError, match=words):
        workbench.load(**{"text": TEXT} | arguments)


@pytest.fixture(scope="module")
def model():
    return workbench.load(text=TEXT)


@pytest.mark.parametrize(
    ("options", "error", "words"),
    [
        ({"jobs": 1.5}, TypeError, "jobs must be an integer"),
        ({"jobs": 0}, ValueError, "jobs must be positive"),
        ({"timeout": float("nan")}, ValueError, "timeout must be positive"),
        ({"timeout": None}, TypeError, "timeout must be a number"),
        ({"verify": "no"}, TypeError, "verify must be True or False"),
        ({"quantifiers": ["keep"]}, ValueError, "quantifiers must be one of"),
        ({"timout": 1}, TypeError, "did you mean `timeout`"),
        ({"parameters": {"N": 1}}, TypeError, "give them to load"),
    ],
)
def test_a_wrong_option(model, options, error, words):
    with pytest.raises(error, match=words):
        workbench.check(model, **options)
    with pytest.raises(error, match=words):
        workbench.translate(model, "small", **options)


def test_a_wrong_model_or_name(model):
    with pytest.raises(TypeError, match=r"model must be what load\(\) returns"):
        workbench.check("model.txt")
    with pytest.raises(TypeError, match="only must be a name"):
        workbench.check(model, only=[1])
    with pytest.raises(TypeError, match="name must be a string"):
        workbench.translate(model, None)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"text": TEXT, "parameters": {"N": -1}}, "`N`"),
        ({"text": TEXT, "parameters": {"N": 10**5000}}, "past the limit"),
        ({"text": "val \ud800 = 1;"}, "1:5"),
        ({"path": "a\0b"}, "no file can have this name"),
    ],
)
def test_an_impossible_value_is_a_rejection(arguments, words):
    with pytest.raises(workbench.ModelError, match=words) as caught:
        workbench.load(**arguments)
    assert "internal error" not in str(caught.value)


def test_translate_takes_every_documented_option(model):
    options = {"verify": True, "engine": "z3", "native": False, "memory": 512, "jobs": 2}
    assert "(check-sat)" in workbench.translate(model, "small", timeout=float("inf"), **options)
