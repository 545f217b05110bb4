"""How the language services' answers look: the menu, and what stands at the cursor."""

from collections.abc import Callable, Sequence

from rich.text import Text

from workbench.services.answers import CallHelp, Candidate, Description
from workbench.tui.state.menu import Menu
from workbench.tui.state.symbols import MEANINGS
from workbench.tui.views.highlighting import riscal
from workbench.tui.views.text import clickable, styled

MOST_MENU_LINES = 10  # with its frame
NAME_COLUMN = 2  # of a line of the menu
_WIDEST_MENU = 64
_KINDS = {
    "model_parameter": "val", "constant": "val", "local": "val", "variable": "var",
    "state_variable": "var", "function": "fun", "predicate": "pred", "procedure": "proc",
    "builtin_type": "type", "operator": "symbol", "truth": "symbol", "punctuation": "symbol",
}  # fmt: skip


def kind_word(kind: str) -> str:
    """Names a kind briefly, by the keyword that declares it where there is one."""
    return _KINDS.get(kind, kind)


def menu_lines(menu: Menu, width: int, height: int, spelt: Callable[[Text], Text]) -> list[Text]:
    """Draws the page with the chosen candidate in a frame. A click on one reports its index."""
    count, room = len(menu.candidates), max(height - 2, 1)
    first = min(max(menu.index - room // 2, 0), max(count - room, 0))
    shown = menu.candidates[first : first + room]
    names = [spelt(riscal(candidate.text)) for candidate in shown]
    details = [spelt(_detail(candidate)) for candidate in shown]
    kinds = [styled(kind_word(candidate.kind), "muted") for candidate in shown]
    name_width, detail_width, kind_width = map(_widest, (names, details, kinds))
    gaps = 4 if detail_width else 2
    inner = min(name_width + detail_width + kind_width + gaps, min(width, _WIDEST_MENU) - 4)
    inner = max(inner, 1)
    lines = []
    for index, (name, detail, kind) in enumerate(zip(names, details, kinds, strict=True), first):
        line = _cut(name, name_width + 2) + detail
        if inner >= name_width + kind_width + 2:
            line.rstrip()
            line = _cut(line, inner - kind_width - 2) + Text("  ") + kind
        line = Text(" ") + _cut(line, inner) + Text(" ")
        line.stylize("selected" if index == menu.index else "none")
        lines.append(styled("│", "muted") + clickable(line, str(index)) + styled("│", "muted"))
    place = f" {menu.index + 1}/{count} " if count > room else ""
    top, bottom = "─" * (inner + 2), place.rjust(inner + 1, "─")[-inner - 1 :] + "─"
    framed = [styled(f"╭{top}╮", "muted"), *lines, styled(f"╰{bottom}╯", "muted")]
    return framed if height > 2 else lines


def _detail(candidate: Candidate) -> Text:
    meaning = MEANINGS.get(candidate.text)
    return styled(meaning, "muted") if meaning else riscal(candidate.detail)


def _widest(texts: Sequence[Text]) -> int:
    return max(text.cell_len for text in texts)


def _cut(text: Text, width: int) -> Text:
    text = text.copy()
    text.truncate(width, overflow="ellipsis", pad=True)
    return text


def described(subject: Description | CallHelp) -> tuple[list[Text], str]:
    """Gives the heading and each clause of the contract, and the comment that goes with them."""
    if isinstance(subject, Description):
        return [riscal(line) for line in (subject.heading, *subject.contract)], subject.comment
    signature = subject.signatures[subject.active]
    heading = riscal(signature.heading)
    for start, end in signature.parameters[subject.argument : subject.argument + 1]:
        heading.stylize("bold underline", start, end)
    if len(subject.signatures) > 1:
        heading += styled(f" ({subject.active + 1} of {len(subject.signatures)})", "muted")
    return [heading, *map(riscal, signature.contract)], signature.comment


def summary(subject: Description | CallHelp) -> Text:
    """Gives the heading and the contract in one line."""
    return Text("  ").join(described(subject)[0])


def card(subject: Description | CallHelp) -> list[Text]:
    """Gives all that is known, laid out as a declaration is."""
    (heading, *clauses), comment = described(subject)
    remarks = [styled(f"// {line}", "comment") for line in comment.splitlines()]
    return [heading, *(Text("  ") + clause for clause in clauses), *remarks]
