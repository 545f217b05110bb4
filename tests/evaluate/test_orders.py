"""A `for` loop may be run in one order only where no other order ends differently."""

import random

import pytest

from tests.support import goals, verdicts
from workbench.evaluate.engine import decide
from workbench.evaluate.tiers import PYTHON_ONLY

MODEL = """
type I = ℕ[2]; type Row = Array[3,I]; type Rising = Row with value[0] ≤ value[1];
type Pair = Record[x:I, y:I] with value.x < value.y;
type State = Tuple[ℕ[4], Set[I], Row, Rising, Array[3,Row]];
proc {name}(): State {{
  var n:ℕ[4] ≔ 1; var s:Set[I] ≔ {{1}}; var a:Row ≔ Array[3,I](0); var r:Rising ≔ a;
  var m:Array[3,Row] ≔ Array[3,Row](a);
  for {binder} do {annotation} {{ {body} }}
  return ⟨n, s, a, r, m⟩;
}}
"""
CLAIMS = """
theorem ends ⇔ let state = plain() in ⊤;
theorem endsAnnotated ⇔ let state = annotated() in ⊤;
theorem same ⇔ plain() = plain();
theorem sameAnnotated ⇔ annotated() = annotated();
theorem equal ⇔ plain() = annotated();
"""
BINDERS = [
    ("i:I", "val j ≔ 1;"),
    ("i∈0..n", "val j ≔ 2-i;"),
    ("i:I, j:I with i < j", ""),
    ("p:Pair", "val i ≔ p.x; val j ≔ p.y;"),
]
COMMANDS = [
    *("n ≔ n+i;", "n ≔ 1+n;", "n ≔ n-i;", "n ≔ n+(i-1)⋅2;", "n ≔ 2;", "n ≔ i;", "n ≔ 4-n-i;"),
    *("if i = 0 then n ≔ 3;", "if i = 0 then n ≔ n-2;", "assert n < 3 ∨ i > 0;"),
    *("s ≔ s∪{i};", "s ≔ s\\{j};", "s ≔ {i}\\s;", "s ≔ s∩{i,j};", "s ≔ s∪{|forSet|};"),
    *("a[i] ≔ j;", "a[i] ≔ a[i]+1;", "a[i] ≔ a[j];", "a[j] ≔ i;", "a[a[i]] ≔ i;", "r[i] ≔ 1;"),
    *("m[i][j] ≔ 1;", "m[j][i] ≔ 2;", "m[0][i] ≔ m[1][i]+1;", "m[i] ≔ a;", "m[i][0] ≔ m[0][i]+1;"),
    *("for k:I do m[i][k] ≔ k;", "a ≔ m[i] with [i] = 1;", "m ≔ m with [0] = (m[1] with [i] = 1);"),
]


def outcomes(binder, body):
    """A loop that reads its `forSet` goes through every order."""
    plain = MODEL.format(name="plain", binder=binder, annotation="", body=body)
    annotated = MODEL.format(
        name="annotated", binder=binder, annotation="", body=f"val seen ≔ forSet; {body}"
    )
    found = verdicts(plain + annotated[annotated.index("proc") :] + CLAIMS)
    return (
        [found["ends"], found["same"], found["equal"]],
        [found["endsAnnotated"], found["sameAnnotated"], found["sameAnnotated"]],
    )


def random_loop(seed):
    generator = random.Random(seed)
    binder, start = generator.choice(BINDERS)
    near = generator.randrange(len(COMMANDS))  # neighbours tend to touch the same variable
    other = generator.choice(COMMANDS[max(near - 3, 0) : near + 3])
    return binder, f"{start} {COMMANDS[near]} {other}"


@pytest.mark.parametrize("command", COMMANDS)
def test_one_command(command):
    plain, annotated = outcomes("i:I", f"val j ≔ 2-i; {command}")
    assert plain == annotated


@pytest.mark.parametrize("seed", range(25))
def test_two_commands(seed):
    plain, annotated = outcomes(*random_loop(seed))
    assert plain == annotated


@pytest.mark.parametrize(
    ("loop", "done"), [("for x∈r", "forSet"), ("choose x∈r", "chooseSet")], ids=["for", "choose"]
)
def test_a_false_invariant_shows_the_rounds_so_far_by_their_own_name(loop, done):
    text = f"""proc t(): () {{
      var r:Set[ℕ[2]] ≔ 0..2; {loop} do invariant {done} ≠ {{2}}; r ≔ r\\{{x}};
    }}"""
    assert decide(goals(text)["t"], PYTHON_ONLY).message.endswith(f"for {done} = {{2}}")
