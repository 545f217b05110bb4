"""From styled text to what Textual draws. No markup is ever parsed on the way."""

from functools import lru_cache

from rich import get_console
from rich.text import Span, Text
from textual import events
from textual.strip import Strip
from textual.widget import Widget

from workbench.tui.widgets.characters import SPELT_OUT_IN_PROSE, is_ascii_only, spelt_out


def spelt_for(widget: Widget, text: Text) -> Text:
    return spelt_out(text) if is_ascii_only(widget) else text


def strip_of(widget: Widget, text: Text, width: int, style: str | None = None) -> Strip:
    """Renders the text to exactly `width` cells, with `style` laid over them."""
    text = spelt_for(widget, text).copy()
    text.truncate(width, overflow="ellipsis", pad=True)
    if style:
        text.stylize(style)
    return Strip(text.render(widget.app.console)).apply_style(widget.visual_style.rich_style)


def wrapped(widget: Widget, text: Text, width: int, hang: int = 0) -> list[Text]:
    """Wraps the text to lines, of which all but the first are indented by `hang`."""
    if is_ascii_only(widget):
        text = spelt_out(text, SPELT_OUT_IN_PROSE)
    if text.cell_len <= width or width <= 0:
        return [text]
    return _wrapped(text.plain, tuple(text.spans), width, min(hang, width // 2))


@lru_cache(maxsize=2048)
def _wrapped(plain: str, spans: tuple[Span, ...], width: int, hang: int) -> list[Text]:
    text = Text(plain, spans=list(spans))
    first, *others = text[hang:].wrap(get_console(), width - hang)
    return [text[:hang] + first, *(Text(" " * hang) + line for line in others)]


def target_of(click: events.Click) -> object:
    """Gives the target that `views.text.clickable` has put under the pointer, if any."""
    return click.style.meta.get("target")
