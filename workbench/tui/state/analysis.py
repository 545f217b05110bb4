"""The newest outline of a text that keeps changing."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from workbench.runner.batch import rejection
from workbench.runner.outline import Outline, Version
from workbench.runner.session import Session
from workbench.tui.state.requests import Post, Request

NO_OUTLINE = Outline(Version(""), (), {}, (), {}, ())


class Analysis:
    def __init__(self, session: Session, post: Post, arrived: Callable[[Outline], None]) -> None:
        self._session = session
        self._request = Request(post)
        self._arrived = arrived
        self.version: Version | None = None  # the one last asked for
        self.outline = NO_OUTLINE  # the last answer, maybe for an older version

    @property
    def is_pending(self) -> bool:
        return self._request.is_pending

    def ask(self, text: str, parameters: Mapping[str, int], known: Outline = NO_OUTLINE) -> None:
        """`known` spares a worker the job, if it is the outline that is asked for."""
        self.version = version = Version.of(text, parameters)

        def failed(reason: str) -> None:
            outline = rejection(text, f"the model can't be loaded: {reason}")
            self.take(replace(outline, version=version))

        if known is not NO_OUTLINE and known.version == version:
            self.take(known)
        else:
            self._request.ask(self._session.analyse(text, parameters), self.take, failed)

    def take(self, outline: Outline) -> None:
        self._request.cancel()
        self.version, self.outline = outline.version, outline
        self._arrived(outline)

    def cancel(self) -> None:
        self._request.cancel()
        self.version = None
