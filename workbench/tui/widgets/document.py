"""The editor's text, kept exactly."""

from textual.widgets.text_area import Document, EditResult, Location

from workbench.language.files import with_line_feeds


class ExactDocument(Document):
    """Ends lines at line feeds only. Textual's would save a form feed or U+2028 as a line end."""

    def __init__(self, text: str) -> None:
        super().__init__("")
        self.lines[:] = text.split("\n")
        self._text: str | None = text

    @property
    def text(self) -> str:
        """The whole text. It is cached, since Textual asks for it with each line that it draws."""
        if self._text is None:
            self._text = "\n".join(self.lines)
        return self._text

    def replace_range(self, start: Location, end: Location, text: str) -> EditResult:
        # Cutting the last line asks for a range that goes past the end.
        (top, left), (bottom, right) = sorted(min(place, self.end) for place in (start, end))
        replaced = self.get_text_range((top, left), (bottom, right))
        pasted = with_line_feeds(text).replace("\0", "")  # a NUL would make the file binary
        lines = (self.lines[top][:left] + pasted).split("\n")
        end = top + len(lines) - 1, len(lines[-1])
        lines[-1] += self.lines[bottom][right:]
        self.lines[top : bottom + 1] = lines
        self._text = None
        return EditResult(end, replaced)
