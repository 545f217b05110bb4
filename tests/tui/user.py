"""Drives the workbench with keys and clicks, and reads its screen."""

import asyncio
import re
import time

from textual import events
from textual.geometry import Region
from textual.keys import _character_to_key

from workbench.tui.views.theorems import summary

PATIENCE = 40
MODEL = """\
// riscal: N=5
val N: ℕ;
type nat = ℕ[N];
fun twice(a:nat): ℕ[2⋅N] = a+a;
theorem even(a:nat) ⇔ twice(a)%2 = 0;
theorem small(a:nat) ⇔ a ≥ 0 ∧ twice(a) < 6;
theorem witness() ⇔ ∃k:nat. k⋅k = 9;
"""
WEAK = """\
type nat = ℕ[4];
proc copy(n:nat): nat
  ensures result = n;
{
  var c:nat ≔ 0;
  while c < n do
    invariant c ≥ 0;
    decreases n-c;
    c ≔ c+1;
  return c;
}
"""
ENDLESS = """\
proc spin(): Bool
{ var i:ℕ[10^15] ≔ 0; var h:ℕ[1000] ≔ 1;
  while i < 10^15 do { i ≔ i+1; h ≔ (h⋅h+i)%997; } return h < 999; }
"""


class User:
    def __init__(self, pilot):
        self.pilot, self.app = pilot, pilot.app
        self.editor, self.bench = self.app.main.editor, self.app.main.bench
        self.controller = self.app.main.controller

    def lines(self, selector=None):
        """Of one pane; or else of the dialog, if there is one, or of the whole screen."""
        strips = self.app.screen._compositor.render_strips()
        selector = selector or (self.app.screen is not self.app.main and "#box")
        if selector:
            region = self._region(selector)
            strips = [
                strip.crop(region.x, region.right) for strip in strips[region.y : region.bottom]
            ]
        return [strip.text for strip in strips]

    def _region(self, selector):
        screen = self.app.screen
        found = [screen] if selector == "Screen" else screen.query(selector)
        return found[0].region if found else Region()

    def text(self, selector=None):
        return "\n".join(self.lines(selector))

    def prose(self, selector=None):
        """Without borders, and with wrapped lines joined."""
        return " ".join(re.sub("[│┃▁-█]", " ", self.text(selector)).split())

    async def until(self, condition):
        deadline = time.monotonic() + PATIENCE
        while not condition():
            assert time.monotonic() < deadline, f"it never came about:\n{self.text()}"
            await asyncio.sleep(0.03)

    async def sees(self, pattern, selector=None):
        await self.until(lambda: re.search(pattern, self.prose(selector)))

    async def misses(self, pattern, selector=None):
        await self.until(lambda: not re.search(pattern, self.prose(selector)))

    async def is_told(self, words):
        await self.until(lambda: any(words in notice for notice in self.notices))

    async def settled(self):
        bench = self.bench
        await self.until(lambda: bench.texts.draft and bench.subjects)
        await self.until(lambda: "script" not in bench.visible or bench.script.value)
        await self.until(lambda: self.controller.is_idle)
        await self.misses("to go|listing|working it out|translating")
        if "theorems" in bench.visible:
            rows = self.app.main.board.theorems.body
            await self.until(lambda: summary(bench, rows.width) in self.text("#theorems"))

    async def press(self, *keys):
        """In one burst, as they come over a slow connection."""
        for key in keys:
            character = {"space": " ", "enter": "\r", "tab": "\t"}.get(
                key, key if len(key) == 1 else None
            )
            name = _character_to_key(key) if len(key) == 1 else key
            self.app.post_message(events.Key(name, character))
        done = asyncio.Event()
        if self.app.call_later(done.set):
            await self.until(lambda: done.is_set() or self.has_quit)

    async def type(self, text):
        await self.press(*({" ": "space", "\n": "enter", "\t": "tab"}.get(c, c) for c in text))

    async def command(self, words):
        await self.press("ctrl+p")
        await self.type(words + "\n")

    async def go_to(self, place):
        await self.press("ctrl+g")
        await self.type(f"{place}\n")

    async def click(self, words, times=1):
        await self.until(lambda: words in self.text())
        await self.pilot.pause()
        y, line = next(item for item in enumerate(self.lines("Screen")) if words in item[1])
        await self.pilot.click(offset=(line.index(words), y), times=times)

    async def drag(self, start, end):
        for kind, (x, y) in (
            (events.MouseDown, start),
            (events.MouseMove, end),
            (events.MouseUp, end),
        ):
            self.app.post_message(kind(None, x, y, 0, 0, 1, False, False, False, x, y))
            await self.pilot.pause()

    async def sees_highlighted(self, source):
        def highlighted():
            ranges = self.editor._decorations.ranges
            return [self.editor.get_text_range(*at) for at, style in ranges if style == "highlight"]

        await self.until(lambda: highlighted() == [source])

    @property
    def has_quit(self):
        return self.app.is_exiting

    @property
    def notices(self):
        return [notice.message for notice in self.app._notifications]
