"""An error that the value of a parameter causes names the guard that this value breaks."""

import pytest

from tests.support import errors

GUARD = "val N: ℕ; val M: ℕ;\ntheorem some ⇔ N ≥ 1;\n"
REMARK = "; the theorem `some` in line 2 is false for N=0"


def messages(text):
    return [message for _, _, message in errors(text, N=0, M=0)]


def test_the_error_of_an_empty_type_names_the_guard():
    assert errors(GUARD + "type index = ℕ[N-1];", N=0) == [
        (3, 14, "this type has no values: it goes from 0 to -1" + REMARK)
    ]


@pytest.mark.parametrize(
    "declaration",
    [
        "val share = 6/N;",
        "val last = N-1; type A = Array[last,Bool];",
        "type T = ℕ[3] with value < N;",
        "rectype(N-1) L = nil | cons(L);",
        "fun f(x:ℤ[1,N]): Bool = ⊤;",
    ],
)
def test_so_does_every_error_that_a_value_causes(declaration):
    (message,) = messages(GUARD + declaration)
    assert message.endswith(REMARK)


def test_a_guard_may_stand_below_call_operations_and_cover_several_parameters():
    text = """val N: ℕ; val M: ℕ; type I = ℕ[N-1]; pred less(a:ℕ[9], b:ℕ[9]) ⇔ a < b;
        theorem fits() ⇔ less(M,N);"""
    assert messages(text)[0].endswith("; the theorem `fits` in line 2 is false for N=0, M=0")


@pytest.mark.parametrize(
    "text",
    [
        GUARD + "type I = ℕ[M-1];",
        GUARD + "type I = ℕ[N+typo];",
        "val N: ℕ; theorem holds ⇔ N ≥ 0; type I = ℕ[N-1];",
        "val N: ℕ; theorem fails ⇔ 1/N = 1; type I = ℕ[N-1];",
        "val N: ℕ; theorem endless ⇔ ∃x:ℕ[2^60]. x⋅x%4 = 2+N; type I = ℕ[N-1];",
    ],
    ids=["other parameter", "no value's fault", "true", "undefined", "too costly"],
)
def test_no_other_theorem_is_blamed(text):
    (message,) = messages(text)
    assert "theorem" not in message
