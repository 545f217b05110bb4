"""Where an expression is written tightly, as in `x+1` and `gcd(m,n)`, and where it needs air."""

from collections.abc import Sequence

from workbench.language.formatting.pieces import Piece

SUMS = frozenset("+-")
PRODUCTS = frozenset("⋅/%")
ARITHMETIC = frozenset((*SUMS, *PRODUCTS, "^", ".."))
_BRACKETED = frozenset(("call", "size"))
_WORDY = frozenset(
    """quantifier count choose conditional let assertion print_value print_in check fold update
    match""".split()
)


def operator_of(piece: Piece) -> str:
    """The symbol of a binary expression, with `..` for `+..+` and `⋅..⋅` too; else nothing."""
    if piece.kind != "binary":
        return ""
    return ".." if ".." in piece.word else piece.word


def is_plain(piece: Piece) -> bool:
    """Whether it reads as one word, like `x`, `-1`, `suit!clubs`, `p.x` or `a[i]`."""
    match piece.kind:
        case "truth" | "unit" | "empty_set":
            return True
        case "construct":
            return piece.parts[-1].kind != ")"
        case "selection" | "selector" | "unary":
            return all(map(is_plain, piece.parts))
    return not piece.parts


def is_short(piece: Piece) -> bool:
    """Whether many of its like may share a line, as in a set of pairs."""
    return is_plain(piece) or (piece.kind in ("tuple", "set") and all(map(is_plain, piece.parts)))


def is_open(piece: Piece) -> bool:
    """Whether it has a space outside all brackets, however tightly it is written."""
    if piece.kind == "unary" or operator_of(piece) in ARITHMETIC:
        return is_open(piece.parts[-1]) or is_open(piece.parts[0])
    return piece.kind == "binary" or piece.kind in _WORDY


def sum_needs_air(terms: Sequence[Piece]) -> bool:
    """Spaces set terms apart that are products or long, as in `m - 7⋅k` and `f(x) + f(y)`."""
    return (
        any(operator_of(term) in PRODUCTS or _holds_space(term) for term in terms)
        or sum(term.kind in _BRACKETED for term in terms) > 1
        or any(next(term.tokens()).kind == "-" for term in terms[1:])
    )


def _holds_space(piece: Piece) -> bool:
    if piece.kind in ("call", "construct"):
        has_comma = any(part.kind == "," for part in piece.parts)
        return has_comma and not all(map(is_plain, piece.parts))
    return piece.kind in ("group", "size") and is_open(piece.parts[1])
