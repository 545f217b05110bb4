"""What the calculator sees, and unfolding everything, without a screen."""

from tests.tui.front import Front
from workbench.tui.state.surroundings import surroundings
from workbench.tui.views.why import why_rows

MODEL = """enumtype E = p | q; val c = choose k:ℕ[3]; fun f(x:ℕ[3]):ℕ[6] = x+c;
theorem t(e:E, s:Set[Bool]) ⇔ e = E!q ⇒ ∀y:ℕ[3]. f(y) < 5;
"""


def opened(session, text):
    front = Front(session)
    front.open(text)
    front.decide_all()
    return front


def explained(session, text):
    front = opened(session, text)
    front.controller.set_visible(["why"])
    front.answer("explain")
    return front


def computed(front, expression, path=()):
    around = surroundings(front.bench, path)
    return front.real.compute(around.outline, expression, True, around.place).result()


def test_it_sees_the_counterexample_with_its_chosen_constants(session):
    front = opened(session, MODEL)
    assert computed(front, "⟨e = E!q, s, c, f(1)⟩").values == ["⟨true,{},2,3⟩"]
    assert "unknown name `y`" in computed(front, "y").error.message


def test_it_sees_the_variables_of_a_line(session):
    front = explained(session, MODEL)
    path = next(path for path, line in front.bench.explanation.lines() if line.text == "y = 3")
    assert computed(front, "[y, f(y)]", path).values == ["[3,5]"]


def test_it_follows_the_editor_until_the_goal_itself_is_edited(session):
    front = opened(session, MODEL)
    for text, expression, is_stale in [
        (f"// moved\n{MODEL} fun g(x:E):E = x;", "g(e)", False),
        (MODEL.replace("e:E", "d:E").replace("e = E", "d = E"), "e", True),
    ]:
        front.controller.typed(text)
        front.pause()
        front.finish_analyses()
        assert surroundings(front.bench, ()).is_stale == is_stale
        assert computed(front, expression).values == ["E!q"]


def test_everything_unfolds_and_folds_back(session):
    front = explained(session, MODEL)
    tree = front.bench.explanation
    before = list(tree.lines())
    tree.toggle_everything()
    front.answer("whole_tree")
    assert all(path in tree.unfolded for path, line in tree.lines() if line.expandable)
    assert not tree.is_busy and not tree.is_cut_short
    deepest = max((path for path, _ in tree.lines()), key=len)
    tree.toggle_everything()
    assert list(tree.lines()) == before
    assert tree.nearest_shown(deepest) in dict(before)


def test_a_large_counterexample_takes_a_line_and_says_what_decides(session):
    front = explained(
        session,
        """val wrong = Array[256,ℕ[1]](0) with [200] = 1;
        theorem t ⇔ ∀a∈{wrong}. ¬∃i:ℕ[255]. a[i] = 1;""",
    )
    front.answer("gist")
    front.answer("inspect")
    rows = [
        str(row.content) for row in why_rows(front.bench, front.goal("t"), front.bench.explanation)
    ]
    assert rows[1].endswith(",199→0,200→1,201→0,202→0,…] (256 cells)") and max(map(len, rows)) < 78
    assert rows[2].strip() == "for i = 200: a[i] is 1"
