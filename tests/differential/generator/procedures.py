"""Random procedures with every kind of command and of loop. Each loop ends, whatever it says."""

from tests.differential.generator.expressions import PARTIAL

_VARIABLES = {"x": "small", "total": "int", "seen": "set", "flag": "bool"}
_START = """var x:D ≔ «digit»; var total:ℤ[-4,12] ≔ «digit»; var seen:Set[D] ≔ {«digit»};
  var flag:Bool ≔ «bool»; var cells:Array[4,D] ≔ Array[4,D](«digit»); var late:D;"""
_RESULT = "total + x + |seen| + (if flag then 1 else 0) + cells[0] + 2⋅cells[1] + 3⋅cells[3]"
_SIMPLE = [
    "x ≔ «small»;",
    "x ≔ cells[«small»];",
    "total ≔ «int» % 5;",
    "seen ≔ «set» ∩ (0..3);",
    "cells[«small»] ≔ «small»;",
    "flag ≔ «bool»;",
    "late ≔ «small»;",
]
_PARTIAL = ["x ≔ «int»;", "cells[«int»] ≔ 1;", "assert «bool»;", "x ≔ late;", 'print "{1}", x;']

# Rounds for the value `@` that commute with each other, and rounds that just fail to.
_COMMUTING = [
    "total ≔ total + @;",
    "total ≔ @ + total;",
    "seen ≔ seen ∪ {@};",
    "cells[@] ≔ (cells[@] + @) % 4;",
    "if @ > «digit» then flag ≔ ⊤;",
    "x ≔ x + @/2;",
]
_NEARLY_COMMUTING = [
    "total ≔ total + (3⋅@ - 5);",
    "total ≔ @ - total;",
    "if @ < 2 then x ≔ x + 1; else x ≔ x - 1;",
    "if total < 4 then total ≔ total + @;",
    "if @ < 2 then seen ≔ seen ∪ {1}; else seen ≔ seen \\ {1};",
    "seen ≔ seen ∪ {|seen| % 4};",
    "cells[@] ≔ cells[(@+1) % 4] / 2 + 1;",
    "cells[@/2] ≔ @;",
    "if @ > «digit» then flag ≔ ⊤; else flag ≔ ⊥;",
    "x ≔ @;",
]
_INVARIANTS = ["«bool» ∨ x ≠ «digit»", "total ≥ old_total ∨ «bool»", "old_x ≠ «digit» ∨ «bool»"]


def procedure(writer, name, depth):
    parameters, given = writer.parameters(2)
    scope = [*given, *_VARIABLES.items()]
    lines = [writer.fill(_START, given, 0)]
    lines += [_command(writer, scope, depth - 1) for _ in range(2)]
    if writer.chance(0.6):
        lines.insert(writer.one_of(1, 3), _unordered_loop(writer, scope))
    claim = writer.one_of("result % 4 ≠ «small»", "result % 3 ≠ «small»", "result ≠ 7 ∨ «bool»")
    heading = f"proc {name}({parameters}): ℤ[-4,40] ensures {writer.fill(claim, given, 0)};"
    return "\n  ".join([heading + " {", *lines, f"return {_RESULT};"]) + "\n}"


def _unordered_loop(writer, scope):
    """A `for` loop without annotations, which the evaluator may run in one order."""
    name = writer.fresh()
    rounds = writer.random.sample(_COMMUTING, writer.one_of(1, 2))
    if writer.chance(0.5):
        rounds[0] = writer.one_of(*_NEARLY_COMMUTING)
    binder = writer.one_of("@:D", "@:D with @ ≠ «small»", "@∈seen ∪ {0,3}", "@∈1..3")
    return writer.fill(f"for {binder} do {{ {' '.join(rounds)} }}".replace("@", name), scope, 0)


def _command(writer, scope, depth):
    if depth <= 0 or writer.chance(0.3):
        return writer.fill(
            writer.one_of(*_PARTIAL if writer.chance(PARTIAL) else _SIMPLE), scope, 1
        )
    return writer.one_of(_branch, _loop)(writer, scope, depth)


def _block(writer, scope, depth):
    return "{ " + " ".join(_command(writer, scope, depth - 1) for _ in range(2)) + " }"


def _branch(writer, scope, depth):
    inner, name = list(scope), writer.fresh()
    test = writer.expression("bool", scope, 2)
    forms = ["if", "if else", "choose", "choose else"]
    match writer.one_of(*forms, *["match"] * ("L" in writer.vocabulary.types)):
        case "if":
            return f"if {test} then {_block(writer, scope, depth)}"
        case "if else":
            opening = f"if {test} then {_block(writer, scope, depth)} else"
        case "choose":
            body = _block(writer, [*scope, (name, "small")], depth)
            return f"{{ choose {name}:D with {name} > 1 ∨ {test}; {body} }}"
        case "choose else":
            opening = f"choose {writer.binder(inner, 1)} then {_block(writer, inner, depth)} else"
        case "match":
            return (
                f"match {writer.expression('list', scope, 1)} with {{ "
                f"nil -> {_block(writer, scope, depth)} cons({name}:ℕ[1], {writer.fresh()}:L) -> "
                f"{_block(writer, [*scope, (name, 'small')], depth)} }}"
            )
    return f"{opening} {_block(writer, scope, depth)}"


def _loop(writer, scope, depth):
    """In its forms `@` is the loop's variable, and `…` its body."""
    name = writer.fresh()
    down = writer.one_of("@", "@", "@, x", "@-1", "@ + (choose y:ℕ[1])", "2⋅@ + (choose y:ℕ[1])")
    done = writer.one_of("|§| ≤ 3", "«small» ∈ § ∨ «bool»", "§ ⊆ seen ∨ «bool»", "|§| ≤ 4")
    invariant = f"invariant {writer.one_of(*_INVARIANTS)};" if writer.chance(0.6) else ""
    form = writer.one_of(
        f"for var @:D ≔ «small»; @ > 0; @ ≔ @-1 do {invariant} decreases {down}; …",
        f"{{ var @:D ≔ 2; while @ > 0 ∧ «bool» do {invariant} decreases {down}; "
        "{ … @ ≔ @-1; } }",
        f"{{ var @:D ≔ 2; do {invariant} decreases {down}; {{ … @ ≔ @-1; }} while @ > 0; }}",
        f"for @∈seen do {invariant} invariant {done}; …".replace("§", "forSet"),
        f"for @:ℕ[2] with @ ≠ «small» do {invariant} decreases «digit»+1-|forSet|; …",
        f"{{ var @s:Set[D] ≔ seen; choose @∈@s do invariant {done}; {invariant} decreases |@s|; "
        "{ … @s ≔ @s \\ {@}; } }".replace("§", "chooseSet"),
    )
    body = _block(writer, [*scope, (name, "small")], depth)
    return writer.fill(form.replace("@", name), scope, 1).replace("…", body)
