"""Printing for people, and running until they press Ctrl+C."""

import asyncio
import signal
import sys
from collections.abc import Callable, Coroutine
from typing import Any, TypeVar

import segno
from rich.console import Console

from multiop_protocol.text import one_line

T = TypeVar("T")

# No markup: a call or a name in brackets is text.
out = Console(markup=False, highlight=False, emoji=False, soft_wrap=True)
errors = Console(markup=False, highlight=False, emoji=False, soft_wrap=True, stderr=True)


def say(text: str = "", style: str | None = None) -> None:
    indent = " " * (len(text) - len(text.lstrip(" ")))
    out.print(indent + one_line(text), style=style)


def complain(text: str) -> None:
    errors.print(one_line(text), style="red")


def warn(text: str) -> None:
    errors.print(one_line(text), style="yellow")


def show_qr(text: str) -> None:
    """Print a QR code, in black on white whatever the terminal's colours, if it has the blocks."""
    if not out.encoding.startswith("utf"):
        return
    rows = [list(row) for row in segno.make(text).matrix_iter(border=2)]
    for top, bottom in zip(rows[::2], [*rows[1::2], [0] * len(rows)], strict=True):
        blocks = "".join(" ▄▀█"[2 * up + down] for up, down in zip(top, bottom, strict=True))
        out.print(blocks, style="#000000 on #ffffff")


def run(work: Coroutine[Any, Any, T]) -> T:
    """Run a coroutine. Ctrl+C and a request to terminate both unwind it, then interrupt."""

    async def terminable() -> T:
        task, loop = asyncio.current_task(), asyncio.get_running_loop()
        assert task is not None
        signal.signal(signal.SIGTERM, lambda *_: loop.call_soon_threadsafe(task.cancel))
        return await work

    try:
        with asyncio.Runner(loop_factory=_loop_factory()) as runner:
            return runner.run(terminable())
    except asyncio.CancelledError:
        raise KeyboardInterrupt from None


def run_until_stopped(work: Coroutine[Any, Any, None]) -> None:
    try:
        run(work)
    except KeyboardInterrupt:
        say("Stopped.")


def _loop_factory() -> Callable[[], asyncio.AbstractEventLoop]:
    if sys.platform != "win32":
        try:
            import uvloop
        except ImportError:
            pass
        else:
            return uvloop.new_event_loop
    return asyncio.SelectorEventLoop  # The MQTT link cannot use Windows' default loop.
