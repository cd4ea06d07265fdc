"""A bridge: listens to logging programs, and is a position for each computer that it hears."""

import asyncio
import ipaddress
import re
import time
from collections import Counter
from collections.abc import AsyncIterator, Callable, Iterator, Mapping
from contextlib import AsyncExitStack, asynccontextmanager
from pathlib import Path
from urllib.parse import unquote, urlencode

from multiop_clients.bridges.events import MAX_PACKET_BYTES, BadPacket, Deleted, Event, Logged
from multiop_clients.bridges.radio import Radio
from multiop_clients.bridges.sources import Source
from multiop_clients.bridges.tracker import Tracker
from multiop_clients.position import Position
from multiop_contests.catalogue import is_called
from multiop_contests.describe import rules_described
from multiop_contests.edition import PartyEdition
from multiop_contests.rules import AnyRules
from multiop_protocol import MultiopError, Qso, StationInfo, Status, Verdict
from multiop_protocol.calls import clean_call, home_call
from multiop_protocol.qsos import Change, revision_order
from multiop_protocol.tasks import background
from multiop_protocol.text import counted, one_line, quoted
from multiop_protocol.topics import MAX_NAME_LENGTH

MOST_COMPUTERS = 32
MOST_WAITING = 20_000

Tell = Callable[[str, str, bool], None]
"""Is given a position's name, a sentence, and whether that is a warning."""


class Bridge:
    def __init__(
        self, server: str, name: str, key: str, folder: Path, tell: Tell, *, any_entry: bool = False
    ) -> None:
        self.troubles: Counter[str] = Counter()
        """How many packets were not used, by cause."""
        self._server, self._name, self._key, self._folder = server, name, key, folder
        self._tell, self._any_entry = tell, any_entry
        self._packets: asyncio.Queue[tuple[Source, bytes, str, float]] = asyncio.Queue()
        self._positions: dict[str, tuple[Position, Radio]] = {}
        self._tracker = Tracker(self._revisions, self._with_call)
        self._described: tuple[StationInfo, AnyRules] | None = None

    @asynccontextmanager
    async def running(self, addresses: Mapping[str, str]) -> AsyncIterator[None]:
        """Bridge the programs named in `addresses`, for the length of the block."""
        sources = [Source(name, address, self._take) for name, address in addresses.items()]
        started = asyncio.Event()
        async with background(self._work(started)), AsyncExitStack() as stack:
            await started.wait()
            for source in sources:
                await source.open(stack, lambda text: self._tell(self._name, text, False))
            yield

    def _take(self, source: Source, packet: bytes, sender: str) -> None:
        if len(packet) > MAX_PACKET_BYTES:
            self._count(f"{source.program.label}: over {MAX_PACKET_BYTES:,} bytes")
        elif self._packets.qsize() >= MOST_WAITING:
            self._count("more than can wait for the station")
        else:
            self._packets.put_nowait((source, packet, sender, time.monotonic()))

    async def _work(self, started: asyncio.Event) -> None:
        async with AsyncExitStack() as stack:
            main, _ = await self._position(self._name, stack)
            for path in sorted(self._folder.glob("*.sqlite")):  # They may have unsent QSOs.
                await self._position(unquote(path.stem), stack)
            if not main.connected:
                self._tell(self._name, f"{main.trouble} Still trying.", True)
            started.set()
            while True:
                source, packet, sender, at = await self._packets.get()
                rules = await self._rules(main)
                try:
                    for event in source.read(packet):
                        self._check_entry(event, rules)
                        position, radio = await self._position(self._computer(event, sender), stack)
                        self._apply(event, source, position, radio, rules, at)
                except (ValueError, MultiopError) as error:
                    self._count(f"{source.program.label}: {str(error).rstrip('.')}")
                await asyncio.sleep(0)

    def _apply(
        self,
        event: Event,
        source: Source,
        position: Position,
        radio: Radio,
        rules: AnyRules,
        at: float,
    ) -> None:
        if isinstance(event, Logged):
            position.report(operator=event.fields.get("operator", "")[:20] or None)
            position.post(self._tracker.logged(event, position.name, rules, at))
        elif isinstance(event, Deleted):
            position.post(self._tracker.deleted(event, at))
        else:
            radio.tuned(source.name, event, rules)

    async def _rules(self, main: Position) -> AnyRules:
        """Only a bridge that has never reached its station has to wait for them."""
        if main.station is None:
            await main.synced()
        station = main.station
        assert station is not None
        if self._described is None or self._described[0] is not station:
            self._described = station, rules_described(station)
        return self._described[1]

    def _check_entry(self, event: Event, rules: AnyRules) -> None:
        entry, edition = rules.entry, rules.edition
        if self._any_entry:
            return
        ours = home_call(entry.call), home_call(entry.gota_call)
        if event.my_call and home_call(clean_call(event.my_call)) not in ours:
            raise BadPacket(f"set aside, for the call {quoted(event.my_call)} and not {entry.call}")
        any_party = isinstance(edition, PartyEdition) and event.contest.upper() == "QSOPARTY"
        if event.contest and not (any_party or is_called(edition, event.contest)):
            raise BadPacket(
                f"set aside, for the contest {quoted(event.contest)} and not {entry.contest}"
            )

    def _computer(self, event: Event, sender: str) -> str:
        if name := re.sub("[/+#]", "-", one_line(event.computer))[:MAX_NAME_LENGTH]:
            return name
        here = ipaddress.ip_address(sender.partition("%")[0]).is_loopback
        return self._name if here else f"{self._name[:30]}-{re.split('[.:]', sender)[-1][:8]}"

    async def _position(self, name: str, stack: AsyncExitStack) -> tuple[Position, Radio]:
        key = name.lower()  # Windows, where these names come from, ignores their case.
        if key not in self._positions:
            if len(self._positions) >= MOST_COMPUTERS:
                raise BadPacket(f"from more than {MOST_COMPUTERS} computers")
            position = await stack.enter_async_context(
                Position(self._server, name, self._key, folder=self._folder)
            )
            radio = Radio(position, lambda text, warning: self._tell(name, text, warning))
            await stack.enter_async_context(background(radio.run(), self._relay(position)))
            self._positions[key] = position, radio
            self._tell(name, f"Companion page: {_companion_link(self._server, name)}", False)
        return self._positions[key]

    async def _relay(self, position: Position) -> None:
        async for heard in position.notices():
            if isinstance(heard, Verdict):
                text = " ".join((heard.message, *(doubt.message for doubt in heard.warnings)))
                self._tell(position.name, text, heard.status not in (Status.OK, Status.DELETED))
            else:
                self._tell(position.name, heard.message, True)

    def _revisions(self, qso_id: str) -> list[Change]:
        found = (c for position, _ in self._positions.values() for c in position.revisions(qso_id))
        return sorted(found, key=revision_order)

    def _with_call(self, call: str) -> Iterator[Qso]:
        main, _ = self._positions[self._name.lower()]
        recent = (c for position, _ in self._positions.values() for c in position.pending)
        changes = (*recent, *(record.change for record in main.ledger.records()))
        return (change for change in changes if isinstance(change, Qso) and change.call == call)

    def _count(self, cause: str) -> None:
        """Report the first of each kind, then the tenth, the hundredth and so on."""
        if cause not in self.troubles and len(self.troubles) >= 100:
            cause = "other causes"
        self.troubles[cause] += 1
        if str(self.troubles[cause]).rstrip("0") == "1":
            self._tell(
                self._name, f"{counted(self.troubles[cause], 'packet')} not used ({cause}).", True
            )


def _companion_link(server: str, name: str) -> str:
    address = server if "://" in server else f"http://{server}"
    return f"{address.rstrip('/')}/companion#{urlencode({'companion': name})}"
