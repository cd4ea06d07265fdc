"""The TCP API of N3FJP's loggers. Its messages look like XML, but are not."""

import asyncio
import re
from collections.abc import AsyncIterator

from multiop_clients.bridges.adif import logged_from
from multiop_clients.bridges.events import BadPacket, Event, Tuned, kilohertz
from multiop_contests.files.adif_reader import adif_fields
from multiop_contests.files.text import decode
from multiop_protocol.bands import band_at, band_named
from multiop_protocol.modes import mode_group

_GREETING = (
    "<PROGRAM>",
    "<CALLTABENTEREVENTS><VALUE>TRUE</VALUE>",
    "<SETUPDATESTATE><VALUE>TRUE</VALUE>",
    "<READBMF>",
)
_END = b"</CMD>"
_QUIET_SECONDS = 10
_NAME = re.compile(r"<CMD>\s*<(\w+)>", re.IGNORECASE)
_VALUE = re.compile(r"<(\w{1,40})>([^<]*)</\1>", re.IGNORECASE)


async def n3fjp_messages(
    reader: asyncio.StreamReader, writer: asyncio.StreamWriter
) -> AsyncIterator[bytes]:
    writer.write("".join(f"<CMD>{command}</CMD>\r\n" for command in _GREETING).encode())
    asked = False
    while True:
        try:
            async with asyncio.timeout(_QUIET_SECONDS):
                message = await reader.readuntil(_END)
        except asyncio.LimitOverrunError as overrun:
            message = await reader.readexactly(overrun.consumed)
        except TimeoutError:
            if asked:
                raise
            asked = True  # A link that has died says nothing either.
            writer.write(b"<CMD><READBMF></CMD>\r\n")
            continue
        asked = False
        yield message


class N3fjp:
    def __init__(self) -> None:
        self._known: dict[str, str] = {}
        """What the program has said of itself, which the event for a QSO may leave out."""

    def read(self, message: bytes) -> list[Event]:
        text = decode(message)
        if not (names := _NAME.findall(text)):
            raise BadPacket("not a message of N3FJP's")
        if len(names) > 1:
            text = text[text.upper().rindex("<CMD>") :]
        name = names[-1].upper()
        values = {
            tag.upper(): value.strip() for tag, value in _VALUE.findall(text) if value.strip()
        }
        if name == "PROGRAMRESPONSE":
            # As in "N3FJP's Winter Field Day Contest Log". The general logger names none.
            contest = re.fullmatch(r"(?:N3FJP's )?(.*) Contest Log", values.get("PGM", ""))
            self._known["CONTEST_ID"] = contest[1] if contest else ""
        elif name == "CALLTABEVENT":
            self._known |= {
                "OPERATOR": values.get("OPERATOR", ""),
                "STATION_CALLSIGN": values.get("MYCALL", ""),
            }
        elif name == "READBMFRESPONSE":
            freq_khz, band = _where(values)
            return [Tuned(freq_khz, _mode(values), band, contest=self._known.get("CONTEST_ID", ""))]
        elif name == "ENTEREVENT":
            freq_khz, band = _where(values)
            fields = adif_fields(self._known | values | {"MODE": _mode(values)})
            return [logged_from("n3fjp", {**fields, "freq": str(freq_khz or ""), "band": band})]
        return []


def _mode(values: dict[str, str]) -> str:
    mode = values.get("MODE", "").upper()
    return mode if mode_group(mode) else values.get("MODETEST", mode).upper()


def _where(values: dict[str, str]) -> tuple[float | None, str]:
    """The band is in metres and reliable. The frequency's unit is not documented."""
    band = band_named(values.get("BAND", "")) or band_named(f"{values.get('BAND')}m")
    readings = (kilohertz(values.get("FREQ"), per_khz) for per_khz in (0.001, 1, 1000))
    return next((f for f in readings if f and band_at(f) and band in ("", band_at(f))), None), band
