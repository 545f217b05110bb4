"""Models about one short loop, whose verdicts hang on a late round, the last head or the order."""

import random

# In each, `n` is the parameter, `x` and `s` are the state, `§` the clauses, and `…` the body.
_LOOPS = [
    "var i:ℕ[7] ≔ 0; while i < n do § { … i ≔ i+1; }",
    "var i:ℕ[7] ≔ n; while i > 0 do § { … i ≔ if i%2 = 0 then i/2 else i-1; }",
    "var i:ℕ[7] ≔ n; do § { … i ≔ i/2; } while i > 0;",
    "for var i:ℕ[7] ≔ 0; i < 4; i ≔ i+1 do § { … }",
    "for var i:ℕ[7] ≔ n; i ≠ 3; i ≔ (i+1)%6 do § { … }",
    "var i:ℕ[7] ≔ n; while i ≠ 3 do § { … i ≔ (i+2)%6; }",  # it may never end
    "var i:ℕ[7] ≔ n; while i > 0 ∧ (choose b:Bool) do § { … i ≔ i-1; }",
    "var i:ℕ[7] ≔ n; while i > 0 do § decreases i+«digit»-1; { … i ≔ i-1; }",
    "var i:ℕ[7] ≔ n; while i > 0 do § decreases i/2, x; { … i ≔ i-1; }",
    "for i:ℕ[2] do § { … }",
    "for i:ℕ[3] with i ≠ n do § invariant |forSet| ≠ «digit» ∨ x ≠ «digit»; { … }",
    "for i∈{1, n%4, 3} do § { … }",
    "for i∈{n⋅1000, 1, 2001} do § { … }",
    "for i:ℕ[1], j:ℕ[1] with i+j ≤ n do § { … x ≔ (x+j)%4; }",
    "for k:ℕ[1] do for var i:ℕ[7] ≔ k; i < n%4; i ≔ i+1 do § { … }",
    "var t:Set[ℕ[3]] ≔ 0..n%4; choose i∈t do § invariant t ∩ chooseSet = ∅[ℕ[3]]; "
    "{ … t ≔ t\\{i}; }",
]
_BODIES = [
    "x ≔ (x+i)%4;",
    "x ≔ (2⋅x+i)%4;",
    "x ≔ i%4;",
    "if i > x then x ≔ x+1;",
    "s ≔ s ∪ {i%4};",
    "if x = «digit» then s ≔ s ∪ {i%4}; else x ≔ (x+1)%4;",
]
_CLAUSES = ["", "", "invariant x ≠ «digit» ∨ |s| < «digit»;", "invariant |s| ≤ «digit»+1;"]
_CLAIMS = ["result ≠ «digit»+«digit»", "result ≤ 3+«digit»", "n ≠ «digit»+2 ∨ result ≠ «digit»"]
_USES = [
    "(n:D) ⇔ n ≠ «digit»+«digit» ∨ run(n) ≠ «digit»",
    "() ⇔ ∀n:D with n > «digit». run(n) ≠ «digit»+«digit»",
    "() ⇔ ∃n:D. run(n) = «digit»+«digit»",
    "(n:D) requires run(n) ≠ «digit»; ⇔ n ≠ «digit»+«digit»",
    "() ⇔ check p1",
    "() ⇔ ¬(check p1)",
    "(n:D) ⇔ run(0) > 7 ∨ (check p1 with {n}) ⇔ n < «digit»+«digit»",
]


def looping(seed):
    """The procedure `p1` has the loop, and the theorems `t…` call it or check it."""
    chance = random.Random(seed)
    loop = _LOOPS[seed % len(_LOOPS)].replace("§", chance.choice(_CLAUSES))
    body = f"""{{ var x:ℕ[3] ≔ «digit»; var s:Set[ℕ[3]] ≔ ∅[ℕ[3]];
  {loop.replace("…", chance.choice(_BODIES))}
  return x+|s|; }}"""
    lines = ["type D = ℕ[5];", f"proc run(n:D): ℕ[7] {body}"]
    lines.append(f"proc p1(n:D): ℕ[7] ensures {chance.choice(_CLAIMS)}; {body}")
    lines += [f"theorem t{i}{use};" for i, use in enumerate(chance.sample(_USES, 2))]
    first, *pieces = "\n".join(lines).split("«digit»")
    return first + "".join(f"{chance.randrange(4)}{piece}" for piece in pieces)
