"""A bridge: listens to logging programs, and is a position for each computer that it hears."""

import asyncio
import time
from collections import Counter
from collections.abc import AsyncIterator, Callable, Iterator, Mapping
from contextlib import AsyncExitStack, asynccontextmanager, contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from multiop_clients.bridges.computers import Computers, Tell
from multiop_clients.bridges.events import (
    MAX_PACKET_BYTES,
    BadPacket,
    BadQso,
    Deleted,
    Logged,
    Tuned,
)
from multiop_clients.bridges.forwarding import Forwarding, other_entry
from multiop_clients.bridges.sources import JOB, RETRY_SECONDS, Source
from multiop_contests.describe import rules_described
from multiop_contests.rules import Rules
from multiop_protocol import MultiopError, StationInfo
from multiop_protocol.tasks import background, keep_running, log_fault
from multiop_protocol.text import counted
from multiop_protocol.threads import in_thread

MOST_WAITING = 20_000
_FINISH_SECONDS = 6


class _Heard(NamedTuple):
    source: Source
    event: Logged | Deleted
    computer: str
    rules: Rules
    at: float


class Bridge:
    def __init__(
        self,
        server: str,
        name: str,
        key: str,
        folder: Path,
        tell: Tell,
        *,
        any_entry: bool = False,
        report_fault: Callable[[str], None] | None = None,
    ) -> None:
        """A bridge that nobody watches has `report_fault`, and waits for a port that is in use."""
        self.troubles: Counter[str] = Counter()
        """How many packets were not used, by cause."""
        self._name, self._tell, self._any_entry = name, tell, any_entry
        self._waits_for_ports = report_fault is not None
        self._report_fault = report_fault or (lambda text: tell(name, text, True))
        self._computers = Computers(server, name, key, folder, tell, self._report_fault)
        self._forwarding = Forwarding(self._computers)
        self._packets: asyncio.Queue[tuple[Source, bytes, str, float]] = asyncio.Queue()
        # QSOs keep their order, so they may wait for a new computer's file. Radios do not.
        self._qsos: asyncio.Queue[_Heard] = asyncio.Queue()
        self._described: tuple[StationInfo, Rules] | None = None

    @asynccontextmanager
    async def running(self, addresses: Mapping[str, str]) -> AsyncIterator[None]:
        """Bridge the programs named in `addresses`, for the length of the block."""
        sources = [Source(name, address, self._take) for name, address in addresses.items()]
        async with AsyncExitStack() as work, AsyncExitStack() as sockets:
            for source in sources:
                try:
                    await source.open(sockets, self._say)
                except MultiopError as error:
                    if not self._waits_for_ports:
                        raise
                    self._report_fault(f"{error} Still trying.")
                    await work.enter_async_context(background(self._open_when_free(source)))
            await work.enter_async_context(self._computers.running())
            if not self._computers.main.connected:
                self._tell(self._name, f"{self._computers.main.trouble} Still trying.", True)
            await work.enter_async_context(
                background(keep_running(JOB, self._read), keep_running(JOB, self._forward))
            )
            work.push_async_callback(self._finish)
            yield

    async def _open_when_free(self, source: Source) -> None:
        while True:
            await asyncio.sleep(RETRY_SECONDS)
            with suppress(MultiopError):
                async with AsyncExitStack() as stack:
                    await source.open(stack, self._say)
                    await asyncio.Event().wait()

    def _take(self, source: Source, packet: bytes, sender: str) -> None:
        if len(packet) > MAX_PACKET_BYTES:
            self._count(f"{source.program.label}: over {MAX_PACKET_BYTES:,} bytes")
        elif self._packets.qsize() + self._qsos.qsize() >= MOST_WAITING:
            self._count("more than can wait for the station")
        else:
            self._packets.put_nowait((source, packet, sender, time.monotonic()))

    async def _read(self) -> None:
        await self._rules()  # Until there are any, packets stay in their queue.
        while True:
            source, packet, sender, at = await self._packets.get()
            with self._barrier(source):
                rules = await self._rules()
                for event in source.read(packet):
                    name = self._computers.name_of(event, sender)
                    if not isinstance(event, Tuned):
                        self._qsos.put_nowait(_Heard(source, event, name, rules, at))
                    elif why := self._other_entry(event, rules):
                        raise BadPacket(f"a radio's report, {why}")
                    else:
                        self._computers.heard(name).tuned(source.name, event, rules)
            self._packets.task_done()
            await asyncio.sleep(0)

    async def _forward(self) -> None:
        while True:
            heard = await self._qsos.get()
            with self._barrier(heard.source):
                await self._forward_one(heard)
            self._qsos.task_done()
            await asyncio.sleep(0)

    async def _forward_one(self, heard: _Heard) -> None:
        _, event, name, rules, at = heard
        sender = self._computers.main
        if not (why := self._other_entry(event, rules)):
            try:
                computer = self._computers.heard(name)
            except BadPacket as error:
                why = f"it is {error}"
            else:
                await computer.tried.wait()
                name, sender = computer.name, computer if computer.is_open else sender
                if isinstance(event, Logged) and computer.is_open:
                    computer.report(operator=event.fields.get("operator", "")[:20] or None)
        if why := self._forwarding.forward(event, name, sender, why, rules, at):
            raise BadPacket(f"set aside for the captain, as {why}")

    async def _finish(self) -> None:
        """Pass on what has been heard, before the positions close."""
        with suppress(TimeoutError):
            async with asyncio.timeout(_FINISH_SECONDS if self._computers.main.station else 0):
                await self._packets.join()
                await self._qsos.join()

    def _other_entry(self, event: Logged | Deleted | Tuned, rules: Rules) -> str:
        return "" if self._any_entry else other_entry(event, rules)

    async def _rules(self) -> Rules:
        """Only a bridge that has never reached its station has to wait for them."""
        main = self._computers.main
        if main.station is None:
            await main.synced()
        station = main.station
        assert station is not None
        if self._described is None or self._described[0] is not station:
            try:
                self._described = station, await in_thread(rules_described, station)
            except Exception:
                if self._described is None:
                    raise
                log_fault(JOB)  # The earlier rules are better than losing QSOs.
                self._described = station, self._described[1]
        return self._described[1]

    @contextmanager
    def _barrier(self, source: Source) -> Iterator[None]:
        """Whatever goes wrong costs only the packet in hand."""
        try:
            yield
        except (ValueError, MultiopError) as error:
            if isinstance(error, BadQso):
                self._forwarding.keep(error)
            self._count(f"{source.program.label}: {str(error).rstrip('.')}")
        except Exception as error:
            log_fault(JOB)
            self._count(f"{source.program.label}: an unexpected {type(error).__name__}")

    def _say(self, text: str) -> None:
        self._tell(self._name, text, False)

    def _count(self, cause: str) -> None:
        """Report the first of each kind, then the tenth, the hundredth and so on."""
        if cause not in self.troubles and len(self.troubles) >= 100:
            cause = "other causes"
        self.troubles[cause] += 1
        if str(self.troubles[cause]).rstrip("0") == "1":
            self._tell(
                self._name, f"{counted(self.troubles[cause], 'packet')} not used ({cause}).", True
            )
