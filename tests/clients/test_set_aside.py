"""What a position or a bridge will not send as part of this log reaches the captain."""

import pytest

from multiop_protocol import Error, MultiopError, Qso
from multiop_protocol.messages import SetAside
from multiop_server.station import inbox
from tests.clients.test_bridges import bridging, log_of
from tests.clients.test_damage import file_with_unsent, run
from tests.clients.test_position import CW, calls, in_step
from tests.support.logs import CQ_WW, WFD
from tests.support.packets import adif, n1mm, n1mm_delete, radio_info, send
from tests.support.processes import CAPTAIN_KEY, free_port
from tests.support.stations import get
from tests.support.waiting import soon, until


async def on_board(station, lines=1):
    """Wait until so many changes are set aside, and return their groups."""

    async def enough():
        groups = await get(f"{station.url}/api/set-aside", CAPTAIN_KEY)
        return sum(len(group["lines"]) for group in groups) >= lines and groups

    return await until(enough)


def refuse(monkeypatch, answer):
    """Have the station put an error in the place of some requests."""
    read = inbox.read_requests
    monkeypatch.setattr(
        inbox, "read_requests", lambda payload: [answer(r) or r for r in read(payload)]
    )


@pytest.mark.parametrize(
    ("before", "why"),
    [
        ({"practice": True}, "made for N0CALL in wfd/2027/practice"),
        ({"call": "N0CALX"}, "made for N0CALX in wfd/2027"),
    ],
)
async def test_what_was_made_offline_for_the_old_entry_can_be_taken_in(stations, before, why):
    station = await stations.start(WFD, **before)
    async with stations.open_position(station.url, "tent1") as tent, tent.offline():
        tent.post([tent.qso("K1AA", **CW)])
        await station.server.change_entry({"practice": False, "call": "N0CALL"})
    tent = await station.position("tent1")
    (group,) = await on_board(station)
    assert (group["position"], group["why"], tent.unsent) == ("tent1", why, [])
    await station.server.mend(group["id"], "take-in")
    await until(lambda: not tent.set_aside)
    await in_step(station, tent)
    assert (calls(tent), len([*tent.ledger.records()])) == (["K1AA"], 1)


@pytest.mark.parametrize("action", ["take-in", "leave"])
async def test_a_change_that_crosses_the_switch_gets_the_captains_answer(stations, action):
    station = await stations.start(WFD, practice=True)
    tent = await station.position("tent1")
    async with tent.offline():
        (verdict,) = tent.submit([tent.qso("K1AA", **CW)])
        await station.server.change_entry({"practice": False})
    (group,) = await on_board(station)
    async with tent.offline():
        await station.server.mend(group["id"], action)
    if action == "leave":
        with pytest.raises(MultiopError, match="left it out"):
            await soon(verdict)
    else:
        assert (await soon(verdict)).status == "ok"
    assert tent.set_aside == []


@pytest.mark.parametrize("code", ["other-log", "busy"])
async def test_a_change_turned_back_for_a_moment_is_sent_again(stations, monkeypatch, code):
    station, errors = await stations.start(WFD), [code]
    tent = await station.position("tent1")
    refuse(
        monkeypatch,
        lambda r: isinstance(r, Qso) and errors and Error("Not now.", errors.pop(), r.id, r.ref),
    )
    assert ((await soon(tent.log("K1AA", **CW))).status, errors) == ("ok", [])


async def test_a_malformed_change_blocks_nothing_and_is_shown(stations, monkeypatch):
    station = await stations.start(WFD)
    tent = await station.position("tent1")
    refuse(
        monkeypatch,
        lambda r: getattr(r, "call", "") == "K1BAD" and Error("No good.", "malformed", r.id, r.ref),
    )
    bad, good = tent.submit([tent.qso(call, **CW) for call in ("K1BAD", "K1AA")])
    with pytest.raises(MultiopError, match="No good"):
        await soon(bad)
    await soon(good)
    await soon(tent.synced())
    (group,) = await on_board(station)
    assert (group["can_take"], tent.unsent) == (False, [])
    assert group["lines"][0].endswith("K1BAD 7040.0 kHz CW 1H CT")


async def test_an_older_station_is_offered_it_once_and_it_is_kept(stations, monkeypatch):
    station, offers = await stations.start(WFD, practice=True), []
    tent = await station.position("tent1")
    refuse(
        monkeypatch,
        lambda r: (
            isinstance(r, SetAside)
            and (offers.append(r) or Error("Unknown type.", "malformed", "", r.ref))
        ),
    )
    monkeypatch.setattr("multiop_clients.outbox.RESEND_SECONDS", 0)
    async with tent.offline():
        tent.post([tent.qso("K1AA", **CW)])
        await station.server.change_entry({"practice": False})
    await until(lambda: offers)
    await soon(tent.log("K1AB", **CW))
    await soon(tent.log("K1AC", **CW))
    offered = len(offers)
    await soon(tent.log("K1AD", **CW))
    tent.post([tent.qso("K1AE", **CW)])
    notices = tent.notices()
    assert (await soon(anext(notices))).code == "set-aside"
    assert "K1AE" in (await soon(anext(notices))).message
    assert (len(offers), [qso.call for qso in tent.set_aside]) == (offered, ["K1AA"])


async def test_an_unreadable_outbox_row_is_shown(stations):
    station = await stations.start(WFD)
    path = await file_with_unsent(station, stations.folder / "positions")
    run("UPDATE outbox SET change = substr(change, 2) WHERE instr(change, 'K1AB')")(path)
    tent = await station.position("tent1")
    (group,) = await on_board(station)
    assert (calls(tent), "K1AB" in group["lines"][0]) == (["K1AA", "K1AC"], True)


@pytest.mark.parametrize("other", [{"mycall": "W1AW"}, {"contestname": "CQWPXCW"}])
async def test_a_bridge_keeps_another_entrys_qsos_with_their_edits(stations, other):
    station, port = await stations.start(WFD), free_port()
    gone = {"ID": "b", "call": "K1DEL"}
    async with bridging(station, n1mm=port) as said:
        await station.stop()
        send(port, n1mm(**other), n1mm(**other), n1mm(**other, **gone), n1mm_delete(**gone))
        send(port, n1mm("contactreplace", call="K1ABD", **other), b"garbage")
        await until(lambda: any("not XML" in line for line in said))
    await station.start()
    async with bridging(station, n1mm=port):
        (group,) = await on_board(station, 4)
        assert (next(iter(other.values())) in group["why"], log_of(station)) == (True, [])
        await station.server.mend(group["id"], "take-in")
        assert log_of(station) == [("PC1", "K1ABD")]
        tent = await station.position("tent2")
        send(port, n1mm("contactreplace", call="K1ABE", **other))
        await until(lambda: calls(tent) == ["K1ABE"])


async def test_a_qso_sent_again_with_the_right_call_is_logged(stations):
    station, port = await stations.start(WFD), free_port()
    async with bridging(station, n1mm=port):
        send(port, n1mm(mycall="N0CALX"), n1mm())
        await until(lambda: log_of(station) == [("PC1", "K1ABC")])


async def test_what_makes_no_qso_is_shown_as_text(stations):
    station, ports = await stations.start(WFD), {"n1mm": free_port(), "adif": free_port()}
    async with bridging(station, **ports):
        send(ports["n1mm"], n1mm(call="", section="NM"), n1mm(call="K1XYZ", timestamp="noon"))
        send(ports["adif"], adif(CALL="K2XYZ", TIME_ON="99"))
        (group,) = await on_board(station, 3)
    assert all(words in " ".join(group["lines"]) for words in ("section NM", "K1XYZ", "K2XYZ"))


async def test_a_bridge_passes_on_a_signal_that_the_category_has_no_use_for(stations, monkeypatch):
    station, port = await stations.start(CQ_WW, category="multi-multi"), free_port()
    requests = []
    refuse(monkeypatch, requests.append)
    ours = {"contestname": "CQWWCW", "mycall": "DL0ABC", "zone": 5, "run1run2": None}
    async with bridging(station, n1mm=port):
        send(port, radio_info("PC1", 21025, stationtype="M"), n1mm(stationtype="M", **ours))

        def signals():
            return {type(r).__name__: r.signal for r in requests if hasattr(r, "signal")}

        await until(lambda: signals() == {"Claim": "mult", "Qso": "mult"})
