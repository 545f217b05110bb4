"""How sorts, constants and operators are spelt in SMT-LIB 2.6."""

from pysmt import operators as op

from workbench.smt import terms
from workbench.smt.terms import Sort, Term

_OPERATORS = {
    op.AND: "and",
    op.OR: "or",
    op.NOT: "not",
    op.IFF: "=",
    op.EQUALS: "=",
    op.ITE: "ite",
    op.BV_NOT: "bvnot",
    op.BV_AND: "bvand",
    op.BV_OR: "bvor",
    op.BV_CONCAT: "concat",
    op.BV_ULT: "bvult",
    op.BV_ULE: "bvule",
    op.BV_SLT: "bvslt",
    op.BV_SLE: "bvsle",
    op.BV_ADD: "bvadd",
    op.BV_SUB: "bvsub",
    op.BV_MUL: "bvmul",
    op.BV_UDIV: "bvudiv",
    op.BV_UREM: "bvurem",
    op.BV_SDIV: "bvsdiv",
    op.BV_SREM: "bvsrem",
    op.BV_LSHL: "bvshl",
    op.BV_LSHR: "bvlshr",
}
_LONGEST_BINARY = 12


def sort(bits: Sort) -> str:
    return "Bool" if bits is None else f"(_ BitVec {bits})"


def typed(name: str, variable: Term) -> str:
    return f"({name} {sort(terms.sort_of(variable))})"


def constant(pattern: int, bits: Sort) -> str:
    if bits is None:
        return "true" if pattern else "false"
    if bits <= _LONGEST_BINARY:
        return f"#b{pattern:0{bits}b}"
    if pattern.bit_length() <= 32:
        return f"(_ bv{pattern} {bits})"
    return f"#b{pattern:0{bits}b}" if bits % 4 else f"#x{pattern:0{bits // 4}x}"


def operator(term: Term) -> str:
    match term.node_type():
        case op.BV_EXTRACT:
            return f"(_ extract {term.bv_extract_end()} {term.bv_extract_start()})"
        case op.BV_ZEXT:
            return f"(_ zero_extend {term.bv_extend_step()})"
        case op.BV_SEXT:
            return f"(_ sign_extend {term.bv_extend_step()})"
        case kind:
            return _OPERATORS[kind]
