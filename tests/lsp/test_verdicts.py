"""Diagnostics, verdicts and settings, as an editor gets them."""

import pytest
from lsprotocol import types

from tests.lsp.editor import ENDLESS, until
from workbench.language import limits

pytestmark = pytest.mark.asyncio(loop_scope="session")
SQUARE = """// riscal: N=9
val N: ℕ;
fun twice(x:ℕ[N]): ℕ[2⋅N] = 2⋅x;
theorem small(x:ℕ[N]) ⇔ twice(x) ≠ 14;
theorem even(x:ℕ[N]) ⇔ twice(x)%2 = 0;
"""
SMALL = "Error", "small", "invalid: the theorem is false\nx = 7: twice(x) is 14"
COPY = """proc copy(n:ℕ[3]): ℕ[3] ensures result = n; {
  var c:ℕ[3] ≔ 0; var d:ℕ[3] ≔ 0;
  while c < n do invariant c ≤ n; decreases n-c; { c ≔ c+1; d ≔ c; }
  return d;
}
"""


async def test_a_false_theorem_has_its_counterexample_and_its_why(editor):
    file = editor.open(SQUARE)
    assert await file.summary() == "1 invalid, 1 valid"
    assert await file.shown() == [SMALL]
    assert await file.hints() == ["✗ invalid at N=9", "✓ valid at N=9"]
    hover = await file.hover("sm‸all")
    assert "theorem small(x:ℕ[N])" in hover
    assert "twice(x)  →  14" in hover.partition("\nWhy\n")[2]
    assert "✓ valid at N=9" in await file.hover("ev‸en")


async def test_errors_come_as_one_types_and_verdicts_on_a_save(editor):
    file = await editor.checked(SQUARE)
    file.replace("≠ 14", "≠ y")
    [(severity, marked, _)] = await file.shown()
    assert (severity, marked) == ("Error", "y")
    assert file.published()[0] == []  # the verdict went before the text was analysed
    file.save()
    assert await file.summary() == "not checked: the model has an error"
    file.replace("≠ y", "≠ 16")
    assert await file.shown() == []
    assert await file.hints() == ["~ save to check", "✓ valid at N=9"]
    file.save()
    await file.summary()
    assert "x = 8" in (await file.shown())[0][2]


@pytest.mark.parametrize(("old", "new"), [("= 2⋅x", "= x"), ("N=9", "N=3")])
async def test_an_edit_of_what_a_theorem_depends_on_takes_its_verdict(editor, old, new):
    file = await editor.checked(SQUARE)
    file.replace(old, new)
    assert await file.hints() == ["~ save to check"] * 2
    assert "invalid" not in await file.hover("sm‸all")
    assert not any(file.published())
    file.replace(new, old)
    assert await file.shown() == [SMALL]


async def test_a_verdict_moves_with_its_text(editor):
    file = await editor.checked("theorem t(x:ℕ[3]) ⇔ 1 + 6/x > 0;")
    file.replace("theorem t", "// 😀\r\n/* 𝑥 \f\u2028 */ theorem t")
    file.replace("6/x", "\r6 / x")
    [found] = await file.diagnostics()
    assert file.covered(found.range) == "t"
    assert file.covered(found.related_information[0].location.range) == "6 / x"
    assert found.message.endswith("\nx = 0\nline 3: 6 / x")


async def test_expectations_and_vacuity(editor):
    file = await editor.checked(
        "// riscal: expect invalid\ntheorem meant ⇔ 1 = 2;\n"
        "// riscal: expect invalid\ntheorem holds ⇔ 1 = 1;\n"
        "theorem empty(x:ℕ[3]) requires x > 5; ⇔ x = 1;\n"
    )
    unexpected, vacuous = await file.shown()
    assert unexpected[:2] == ("Error", "holds") and "expect invalid" in unexpected[2]
    assert vacuous[0] == "Warning" and "`requires` never holds" in vacuous[2]
    assert (await file.hints())[0] == "✓ invalid, as expected"
    file.replace("// riscal: expect invalid\n", "")
    assert (await file.shown())[0][:2] == ("Error", "meant")


async def test_a_condition_that_is_not_proved_is_a_warning_at_its_place(editor):
    file = await editor.checked(COPY)
    assert await file.shown() == []
    file.expect_check()
    editor.configure(verify=True)
    assert "1 not proved" in await file.summary()
    file.replace("result = n", "\nresult  =  n")
    [(severity, marked, message)] = await file.shown()
    assert (severity, marked) == ("Warning", "result  =  n")
    assert message.startswith("not proved: ") and "no run of `copy` fails" in message


async def test_limits_hold_and_an_undecided_goal_is_a_warning(editor):
    editor.configure(timeout=0.1, engine="eval")
    file = await editor.checked(ENDLESS)
    [(severity, marked, message)] = await file.shown()
    assert (severity, marked) == ("Warning", "endless")
    assert message.startswith("timeout: no answer within 0.1 s")


async def test_a_long_check_holds_up_nothing_and_can_be_stopped(editor):
    editor.configure(engine="eval")
    slow = editor.open(ENDLESS + "theorem no ⇔ 1 = 2;")
    other = await editor.checked(SQUARE)
    assert await other.shown() == [SMALL]
    other.close()
    token, reports = await slow.progress()
    await until(lambda: (reports[-1].message or "").startswith("1 of 2 done, endless"))
    assert await slow.hints() == ["· checking", "✗ invalid"]
    assert other.published()[-1] == []
    editor.client.window_work_done_progress_cancel(types.WorkDoneProgressCancelParams(token))
    assert await slow.summary() == "stopped"
    assert await slow.hints() == ["~ save to check", "✗ invalid"]


async def test_good_settings_apply_and_bad_ones_are_named(editor):
    file = await editor.checked(SQUARE)
    file.expect_check()
    editor.configure(
        parameters={"N": 5}, choices="first", only=["small", "evne"], timout=1, seed=-1
    )
    await file.summary()
    assert await file.hints() == ["✓ valid (first choices) at N=5"]
    [(severity, _, message)] = await file.shown()
    assert severity == "Warning" and message.endswith("`evne`; did you mean `even`?")
    unknown, negative = (m.message for m in editor.client.messages[-2:])
    assert "did you mean `timeout`?" in unknown and "seed must be a natural number" in negative


async def test_what_a_model_prints_is_text_in_the_hover(editor):
    file = await editor.checked('proc loud(): () { print "``` *a* \x1b[2J"; }')
    assert (await file.hover("lo‸ud")).endswith("\nPrinted\n``` *a* \ufffd[2J\n````")


async def test_a_reload_after_a_save_by_another_program_is_checked(editor, tmp_path):
    path = tmp_path / "square.txt"
    file = await editor.checked(SQUARE, path.as_uri())
    path.write_text(SQUARE.replace("14", "15"), encoding="utf-8")
    file.expect_check()
    file.replace("14", "15")
    assert await file.summary() == "2 valid"


async def test_the_limit_on_a_files_size_holds(editor):
    file = await editor.checked("theorem t ⇔ ⊥;\n" + " " * limits.FILE_BYTES)
    assert [d.message for d in file.published()[-1]] == [
        "the file is larger than the limit of 4 MB"
    ]


async def test_a_system_has_its_trace_and_each_property_its_verdict(editor):
    file = await editor.checked("""shared system Up {
  var x:ℕ[2] = 0;
  invariant x < 2;
  ltl ◇⟦ x = 2 ⟧;
  action up() with x < 2; { x ≔ x+1; }
}
""")
    [(severity, marked, message)] = await file.shown()
    assert (severity, marked) == ("Error", "Up")
    assert "  1  up()   x = 1\n  2  up()   x = 2" in message
    assert await file.hints() == ["✗ invalid", "✓ valid"]
    assert "x < 2  →  false" in await file.hover("U‸p")
    assert "✓ valid · Up.ltl.1" in await file.hover("x = ‸2 ⟧")
