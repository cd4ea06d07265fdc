"""A position's file as the event loop sees it: a thread does the reading and the writing.

What is in memory is right whatever becomes of the file, so a write that fails is only told.
"""

import asyncio
from collections.abc import AsyncIterator, Awaitable, Callable, Iterable, Mapping
from contextlib import asynccontextmanager, closing, suppress
from pathlib import Path
from typing import Any, TypeVar

from multiop_clients.rows import Unsent
from multiop_clients.store import InUse, Store
from multiop_protocol import MultiopError, Notice
from multiop_protocol.log_copy import LogCopy
from multiop_protocol.messages import Update
from multiop_protocol.tasks import background, barrier, keep_running
from multiop_protocol.threads import Worker

T = TypeVar("T")

WRITE_SECONDS = 3.0
"""How long a change waits to be stored, before it is sent from memory."""
READ_SECONDS = 15.0
"""How long a position that can do without its file waits for it to be read, or to be closed."""
RETRY_SECONDS = 2.0
_JOB = "a position's file"


class BackgroundStore:
    def __init__(self, path: Path, tell: Callable[[Notice], None], *, optional: bool) -> None:
        """With `optional`, a file that cannot be opened is done without until it can."""
        self.found: list[Unsent] = []
        """The outbox as it was in the file, until somebody takes it up."""
        self.changed = asyncio.Event()
        """Set when there is more to send: it was found, or is held back no longer."""
        self._path, self._tell, self._optional = path, tell, optional
        self._store: Store | None = None
        self._is_read = False
        self._memory: dict[str, object] = {}
        self._unwritten: dict[str, Unsent | None] = {}
        self._to_write = asyncio.Event()
        self._failing = False
        self._told: set[str] = set()

    @asynccontextmanager
    async def opened(self) -> AsyncIterator[None]:
        with closing(Worker(f"store {self._path.stem}")) as self._worker:
            try:
                try:
                    await self._patiently(self._read())
                except MultiopError as error:
                    if isinstance(error, InUse) or not self._optional:
                        raise
                    self._fail(str(error))
                    self._to_write.set()
                async with background(keep_running(_JOB, self._keep_writing)):
                    yield
            finally:
                await self._close()

    def recall(self, name: str, kind: type[T]) -> T | None:
        value = self._memory.get(name)
        return value if isinstance(value, kind) else None

    def remember(self, values: Mapping[str, object]) -> None:
        self._memory.update(values)
        self._run(lambda store: store.remember(values)).add_done_callback(self._check)

    async def copy(self, book: str) -> LogCopy:
        """Return the stored copy, or else an empty one: the station has the log."""
        if not self._failing:
            try:
                return await self._patiently(self._run(lambda store: store.copy(book)))
            except MultiopError as error:
                self._tell_once(str(error))
        return LogCopy()

    def extend_copy(self, book: str, update: Update) -> None:
        self._run(lambda store: store.extend_copy(book, update)).add_done_callback(self._check)

    def put_now(self, rows: Iterable[Unsent]) -> None:
        """Wait, in this thread, until new rows would survive a power cut."""
        if self._store is None:
            raise MultiopError(f"{self._path} is not open.")
        self._store.change_outbox({row.ref: row for row in rows})
        self._tell_mended()

    def put(self, rows: Iterable[Unsent]) -> None:
        """Store rows soon. Those that come during one sync share the next."""
        if new := {row.ref: row for row in rows}:
            self._unwritten |= new
            self._to_write.set()
            asyncio.get_running_loop().call_later(WRITE_SECONDS, self._expect_written, new)

    def drop(self, refs: Iterable[str]) -> None:
        self._unwritten.update(dict.fromkeys(refs))
        self._to_write.set()

    def holds_back(self, ref: str) -> bool:
        """Whether a row is about to be stored, and should not be sent until it is."""
        return ref in self._unwritten and not self._failing

    async def _read(self) -> None:
        memory, self.found = await self._run(lambda store: (store.memory(), store.outbox()))
        self._memory = memory | self._memory
        self._is_read = True
        self.changed.set()

    async def _keep_writing(self) -> None:
        while True:
            await self._to_write.wait()
            try:
                if not self._is_read:
                    await self._read()
                self._to_write.clear()
                await self._write(dict(self._unwritten))
            except MultiopError as error:
                self._fail(str(error))
                self._to_write.set()
                await asyncio.sleep(RETRY_SECONDS)

    async def _write(self, rows: dict[str, Unsent | None]) -> None:
        await self._run(lambda store: store.change_outbox(rows))
        for ref, row in rows.items():
            if self._unwritten[ref] is row:
                del self._unwritten[ref]
        if self._failing:
            self._failing = False
            self._told.clear()
            self._tell(Notice("stored", f"{self._path} is being written again."))
        if any(rows.values()):
            self.changed.set()

    async def _close(self) -> None:
        rows, self._unwritten = self._unwritten, {}

        def finish() -> None:
            if self._store:
                with closing(self._store):
                    self._store.change_outbox(rows)

        try:
            await self._patiently(self._worker.run(finish))
        except MultiopError as error:
            self._tell_once(str(error))

    def _run(self, job: Callable[[Store], T]) -> asyncio.Future[T]:
        def on_open_store() -> T:
            self._store = self._store or Store(self._path)
            return job(self._store)

        future = self._worker.run(on_open_store)
        future.add_done_callback(lambda _: self._tell_mended())
        return future

    async def _patiently(self, work: Awaitable[T]) -> T:
        patience = WRITE_SECONDS if self._failing else READ_SECONDS
        with suppress(TimeoutError):
            async with asyncio.timeout(patience if self._optional else None):
                return await work
        raise MultiopError(self._no_answer)

    @property
    def _no_answer(self) -> str:
        return f"The disk that holds {self._path} does not answer."

    def _expect_written(self, rows: Mapping[str, Unsent]) -> None:
        if not self._failing and any(self._unwritten.get(r) is row for r, row in rows.items()):
            self._fail(self._no_answer)

    def _fail(self, cause: str) -> None:
        self._failing = True
        self._tell_once(f"{cause} Until that is mended, unsent QSOs are only in memory.")
        self.changed.set()

    def _check(self, write: asyncio.Future[Any]) -> None:
        with barrier(_JOB):
            try:
                write.result()
            except MultiopError as error:
                self._tell_once(str(error))

    def _tell_once(self, text: str) -> None:
        if text not in self._told:
            self._told.add(text)
            self._tell(Notice("storage", text))

    def _tell_mended(self) -> None:
        while self._store and self._store.mended:
            self._tell(Notice("storage", self._store.mended.pop(0)))
