"""Names for a script's symbols: the model's own, unless SMT-LIB or a solver has a use for them."""

# Quoting doesn't help: `|and|` and `and` are one symbol.
_STANDARD = """and as assert concat distinct echo exists exit extract false forall ite let match not
    or par pop push repeat reset rotate_left rotate_right sign_extend true xor zero_extend Bool
    BitVec BINARY DECIMAL HEXADECIMAL NUMERAL STRING"""
# Single solvers keep these for themselves, whatever the logic.
_OF_SOLVERS = """lambda select store const model include simplify char is update tuple implies iff
    equals equiv if bit0 bit1 bit2bool int2bv nat2bv int_to_bv mkbv ubv_to_int sbv_to_int eqrange
    ext_rotate_left ext_rotate_right fp Array Int Real abs choice div mod rem exp ln log is_int
    to_int to_real sin cos tan sinh cosh tanh asin acos atan asinh acosh atanh
    ALL ALL_SUPPORTED AUFLIRA AUFNIRA BV LRA UFBV UFNIA"""
_TAKEN = frozenset(_STANDARD.split() + _OF_SOLVERS.split())


class SymbolNames:
    """Gives out the names of one script, each once."""

    def __init__(self) -> None:
        self._uses: dict[str, int] = {}

    def fresh(self, wish: str) -> str:
        """A name like `wish` that is neither reserved nor given out already."""
        stem = f"{wish}_" if wish in _TAKEN or wish.startswith(("bv", "QF_")) else wish
        name = stem
        while name in self._uses:
            self._uses[stem] += 1
            name = f"{stem.rstrip('_')}_{self._uses[stem]}"
        self._uses[name] = 1
        return name
