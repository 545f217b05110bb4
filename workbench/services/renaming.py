"""Renames a symbol, unless that would change what any name stands for.

No rule says which names are safe. The text is renamed on trial and resolved again, and must then
have the same form, and the same occurrences belonging together, as before.
"""

import re
from collections.abc import Iterator, Sequence

from workbench.language.edits import TextEdit, edited
from workbench.language.lexer import code_tokens
from workbench.language.source import Span, printable, shorten
from workbench.services.answers import RenameRefused
from workbench.services.document import Document, Placed
from workbench.services.resolver.shapes import is_complete
from workbench.services.symbols import OLD, Symbol

_NAME = re.compile("[a-zA-Z][a-zA-Z0-9_]*")
_KINDS_IN_WORDS = {"bound": "bound variable", "local": "local value"}


def renamable(document: Document, offset: int) -> Span:
    """The name at the cursor that `rename` would replace: in `old_x`, only the `x`."""
    here, symbol = _subject(document, offset)
    return Span(here.span.start + len(OLD), here.span.end) if _is_old(symbol) else here.span


def rename(document: Document, offset: int, name: str) -> list[TextEdit]:
    """The edits that give the symbol at the cursor a new name, in the order of the text."""
    here, symbol = _subject(document, offset)
    _refuse_bad_name(name)
    if name == symbol.root.name:
        return []
    _refuse_unresolved(document, symbol, here)
    edits = [
        TextEdit(found.span, OLD + name if _is_old(found.occurrence.symbol) else name)
        for found in document.occurrences_of(symbol, here)
    ]
    renamed = Document(edited(document.text, edits), document)
    _refuse_other_form(document, renamed, name)
    _refuse_new_clash(document, renamed, name)
    _refuse_other_meaning(document, renamed)
    return edits


def _is_old(symbol: Symbol | None) -> bool:
    return symbol is not None and symbol.kind == "implicit" and symbol.origin is not None


def _subject(document: Document, offset: int) -> tuple[Placed, Symbol]:
    here = document.occurrence_at(offset)
    if here is None:
        raise RenameRefused("there is no name at the cursor")
    symbol = here.occurrence.symbol
    if symbol is None:
        raise RenameRefused(f"`{document.source.excerpt(here.span)}` is not declared")
    if symbol.root.kind == "implicit":
        raise RenameRefused(f"`{symbol.name}` is a name that RISCAL provides")
    return here, symbol


def _refuse_bad_name(name: str) -> None:
    if not _NAME.fullmatch(name):
        shown = f"`{printable(shorten(name, 30))}` is not a name: " if name else ""
        raise RenameRefused(f"{shown}a name is an ASCII letter, then letters, digits and `_`")
    if code_tokens(name)[0].kind != "NAME":
        raise RenameRefused(f"`{name}` is a reserved word")


def _refuse_unresolved(document: Document, symbol: Symbol, here: Placed) -> None:
    """Refuse if an error hides whether some occurrence of the name is one of the symbol."""
    names = {symbol.root.name, OLD + symbol.root.name} if symbol.is_local else {symbol.name}
    for index, chunk in enumerate(document.chunks):
        is_in_reach = not symbol.is_local or index == document.index_at(here.span.start)
        if is_in_reach and not names.isdisjoint(chunk.names):
            understood = set(_understood(document, index, symbol))
            for token in chunk.tokens:
                if token.kind == "NAME" and token.text in names and token.start not in understood:
                    line = _line(document, document.spans[index].start + token.start)
                    problem = f"an error hides what `{token.text}` means in line {line}"
                    raise RenameRefused(f"{problem}; mend that first")


def _understood(document: Document, index: int, symbol: Symbol) -> Iterator[int]:
    """Where in a declaration the names start that surely are the symbol, or surely aren't."""
    resolution = document.resolution(index)
    guessed = {call.name.start for call in resolution.calls if call.is_guessed}
    for occurrence in resolution.occurrences:
        owner = occurrence.symbol.owner if occurrence.symbol else occurrence.owner
        is_open = occurrence.span.start in guessed or (owner and not is_complete(owner))
        if not (is_open and occurrence.space == symbol.space):
            yield occurrence.span.start


def _refuse_other_form(before: Document, after: Document, name: str) -> None:
    """Refuse a name such as `init` or `U` if it would be read as a keyword somewhere."""
    for span, old, new in zip(before.spans, before.chunks, [*after.chunks, None], strict=False):
        if new is None or (old is not new and old.parsed.roles != new.parsed.roles):
            line = _line(before, span.start)
            raise RenameRefused(f"`{name}` would be a keyword in the declaration in line {line}")


def _refuse_new_clash(before: Document, after: Document, name: str) -> None:
    for index, span in enumerate(after.spans):
        clashes = after.resolution(index).clashes
        if len(clashes) > len(before.resolution(index).clashes):
            places = [clash.moved(span.start) for clash in clashes]
            place = next((p for p in places if after.source.excerpt(p) == name), places[0])
            word, line = after.source.excerpt(place), _line(after, place.start)
            raise RenameRefused(f"`{word}` would be declared a second time in line {line}")


def _refuse_other_meaning(before: Document, after: Document) -> None:
    olds, news = _all_occurrences(before), _all_occurrences(after)
    for new, was, becomes in zip(news, _first_of_same(olds), _first_of_same(news), strict=True):
        if was == becomes:
            continue
        word, line = after.source.excerpt(new.span), _line(after, new.span.start)
        symbol = new.occurrence.symbol
        if symbol is None:
            raise RenameRefused(f"`{word}` in line {line} would lose its meaning")
        if symbol.kind == "implicit":
            raise RenameRefused(f"`{word}` has a meaning of its own in line {line}")
        other = after.declaration_of(symbol, new) or new
        what = _KINDS_IN_WORDS.get(symbol.kind, symbol.kind.replace("_", " "))
        meaning = f"the {what} of line {_line(after, other.span.start)}"
        raise RenameRefused(f"`{word}` in line {line} would then mean {meaning}")


def _all_occurrences(document: Document) -> list[Placed]:
    in_code = (found for i in range(len(document.chunks)) for found in document.occurrences(i))
    return [*in_code, *document.settings]


def _first_of_same(occurrences: Sequence[Placed]) -> list[tuple[int, bool] | None]:
    """For each occurrence, the number of the first one of its symbol, and whether it is implicit.
    The declarations count first, so that a captured use differs, and not those after it."""
    firsts: dict[Symbol | str, list[tuple[Symbol, int]]] = {}
    found: list[tuple[int, bool] | None] = [None] * len(occurrences)
    numbered = sorted(enumerate(occurrences), key=lambda p: p[1].occurrence.access != "declaration")
    for number, placed in numbered:
        if symbol := placed.occurrence.symbol:
            alike = firsts.setdefault(symbol.name if symbol.owner else symbol.root, [])
            first = next((n for other, n in alike if symbol.is_same(other)), number)
            if first == number:
                alike.append((symbol, number))
            found[number] = first, symbol.kind == "implicit"
    return found


def _line(document: Document, offset: int) -> int:
    return document.source.position(offset)[0]
