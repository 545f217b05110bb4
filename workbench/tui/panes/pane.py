"""What all panes have in common."""

from collections.abc import Callable
from typing import ClassVar, NamedTuple, Self

from rich.text import Text
from textual.binding import BindingType
from textual.containers import Vertical
from textual.content import Content
from textual.geometry import Region
from textual.widget import Widget

from workbench.language.source import printable
from workbench.tui.state.bench import PaneName
from workbench.tui.state.controller import Controller
from workbench.tui.views.source import Spot


class Links(NamedTuple):
    """How a pane reaches the rest of the workbench."""

    controller: Controller
    run: Callable[[str], None]  # a command, by its id
    highlight: Callable[[Spot | None], None]  # a place in the source


class Pane(Vertical):
    """A bordered part of the screen. It shows the bench, and tells the controller of input."""

    BINDINGS: ClassVar[list[BindingType]] = [("j", "focused.step(1)"), ("k", "focused.step(-1)")]
    HINTS: ClassVar[tuple[str, ...]] = ()  # commands for the footer, the most useful first
    body: Widget  # what takes the focus
    _is_retitling = False

    def __init__(self, links: Links, name: PaneName) -> None:
        super().__init__(id=name)
        self.pane_name, self.links = name, links
        self.controller, self.bench = links.controller, links.controller.bench
        self._titles: tuple[str, str | Text] = "", ""

    @property
    def hints(self) -> tuple[str, ...]:
        """The commands for the footer, as they suit what the pane shows now."""
        return self.HINTS

    def redraw(self) -> None:
        """Shows the bench as it is now. This must not change the bench or start any work."""
        raise NotImplementedError

    def catch_up(self) -> None:
        """Is called before a key, to wait a moment for rows that the key may be meant for."""

    def spot(self) -> Spot | None:
        """Gives the place in the source that the cursor in this pane stands for."""
        goal = self.bench.selected
        return goal and Spot(self.bench.outline.version.text, goal.span)

    def set_titles(self, title: str, subtitle: str | Text = "") -> None:
        if (title, subtitle) != self._titles:
            self._titles = title, subtitle
            self._is_retitling = True
            self.border_title = Content(printable(title))
            if isinstance(subtitle, Text):
                self.border_subtitle = Content.from_rich_text(subtitle, self.app.console)
            else:
                self.border_subtitle = Content(printable(subtitle)) if subtitle else None
            self._is_retitling = False

    def refresh(self, *regions: Region, **what: bool) -> Self:
        """For a new title, repaints only the two lines of the border, and not all within it."""
        if self._is_retitling:
            (x, y), (width, height) = self.content_offset, self.outer_size
            regions = Region(-x, -y, width, 1), Region(-x, height - 1 - y, width, 1)
        return super().refresh(*regions, **what)

    def on_resize(self) -> None:
        self.bench.changed()
