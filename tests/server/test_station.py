"""The station as any MQTT program sees it, through both brokers."""

import asyncio
import json
import subprocess

import aiomqtt
import pytest

from multiop_protocol.link import BrokerAddress
from tests.support.logs import CQ_WW, WFD
from tests.support.processes import STATION_KEY, program
from tests.support.waiting import soon, until


async def test_a_qso_from_mosquitto_pub_gets_a_verdict(stations, broker):
    station = await stations.start(WFD, broker)
    tent = await station.raw("tent1")
    command = [program("mosquitto_pub", "mosquitto-clients"), "-h", "127.0.0.1"]
    command += ["-p", str(station.server.broker.port), "-u", "station", "-P", STATION_KEY]
    command += ["-t", "multiop/v1/n0call/in/tent1", "-m", json.dumps(station.qso("tent1-0001"))]
    await asyncio.to_thread(subprocess.run, command, check=True, timeout=30)
    expected = {
        "type": "verdict",
        "id": "tent1-0001",
        "seq": 1,
        "status": "ok",
        "reason": None,
        "points": 2,
    }
    assert expected.items() <= (await tent.hear()).items()


async def test_the_log_is_published_and_the_score_retained(stations, broker):
    station = await stations.start(WFD, broker)
    tent, watcher = await station.raw("tent1"), await station.raw("watcher")
    await watcher.client.subscribe([(f"{watcher.root}/log", 0), (f"{watcher.root}/score", 0)])
    assert (await watcher.hear("score"))["score"] == 0
    await tent.send(station.qso("a"))
    heard = {m["type"]: m for m in [await watcher.hear(), await watcher.hear()]}
    assert [(r["seq"], r["change"]["call"]) for r in heard["update"]["records"]] == [(1, "K1ABC")]
    assert heard["score"] == await station.score()


async def test_a_repeat_changes_nothing_and_is_answered_again(stations, broker):
    station = await stations.start(WFD, broker)
    tent, qso = await station.raw("tent1"), station.qso("a")
    assert await tent.ask(qso) == await tent.ask(qso)
    assert (await station.score())["counts"] == {
        "ok": 1,
        "dupe": 0,
        "violation": 0,
        "invalid": 0,
        "excluded": 0,
    }


async def test_of_two_simultaneous_claims_one_wins(stations, broker):
    station = await stations.start(WFD, broker)
    tents = [await station.raw(name) for name in ("tent1", "tent2")]
    for band in ("80m", "40m", "20m", "15m", "10m"):
        claim = {"type": "claim", "id": "c7", "band": band, "mode": "SSB"}
        results = await asyncio.gather(*(tent.ask(claim) for tent in tents))
        (winner,) = (
            tent.name for tent, result in zip(tents, results, strict=True) if result["granted"]
        )
        (lost,) = (result for result in results if not result["granted"])
        assert (lost["id"], lost["reason"], lost["holder"]) == ("c7", "slot-taken", winner)


async def test_of_two_simultaneous_qsos_with_one_station_one_wins(stations, broker):
    station = await stations.start(WFD, broker)
    tents = [await station.position(name) for name in ("tent1", "tent2")]
    fields = {
        "band": "40m",
        "mode": "CW",
        "time": station.clock.now(),
        "exchange": {"class": "1H", "section": "CT"},
    }
    for number in range(10):
        pair = await soon(asyncio.gather(*(tent.log(f"K{number}AA", **fields) for tent in tents)))
        for tent in tents:
            await until(lambda tent=tent, pair=pair: all(v.id in tent.verdicts for v in pair))
            assert sorted(tent.verdicts[verdict.id].status for verdict in pair) == ["dupe", "ok"]


async def test_a_late_qso_revises_a_verdict_and_its_position_is_told(stations, broker):
    station = await stations.start(WFD, broker)
    tent1, tent2 = await station.raw("tent1"), await station.raw("tent2")
    assert (await tent1.ask(station.qso("a")))["status"] == "ok"
    assert (await tent2.ask(station.qso("b", minutes_ago=20)))["status"] == "ok"
    revised = await tent1.hear("verdict")
    assert (revised["id"], revised["status"], revised["cause"], revised["revised"]) == (
        "a",
        "dupe",
        "b",
        True,
    )
    assert (await tent2.ask({"type": "delete", "id": "b", "rev": 2}))["status"] == "deleted"
    assert (await tent1.hear("verdict"))["status"] == "ok"


@pytest.mark.parametrize(
    ("payload", "cause"),
    [
        (b"hello", "not JSON"),
        (b"", "not JSON"),
        (b'{"type":"qso","id":"\xff"}', "UTF-8"),
        (b"[1]", "object"),
        (b'{"type":"qso","id":"a"}', "time"),
        (b'{"junk":' + b"[" * 100_000, "nested"),
        (b" " * 3_000_000, "too large"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
async def test_a_bad_message_gets_an_error_and_the_station_carries_on(
    stations, broker, payload, cause
):
    station = await stations.start(WFD, broker)
    tent = await station.raw("tent1")
    error = await tent.ask(payload)
    assert error["type"] == "error"
    assert cause in error["message"]
    assert (await tent.ask(station.qso("a")))["status"] == "ok"


async def test_the_embedded_broker_wants_the_key(stations):
    station = await stations.start(WFD)
    broker = BrokerAddress.parse(station.server.broker.url)
    for login in ({}, {"username": "station", "password": "wrong"}):
        with pytest.raises(aiomqtt.MqttError):
            await aiomqtt.Client(
                broker.host, broker.port, identifier="x", timeout=1, **login
            ).__aenter__()


async def test_a_qso_of_another_log_is_turned_away(stations):
    station = await stations.start(WFD)
    tent = await station.raw("tent1")
    error = await tent.ask(station.qso("a", log="wfd/2027/practice"))
    assert (error["code"], error["id"]) == ("other-log", "a")
    assert (await tent.ask(station.qso("b", log="wfd/2027")))["seq"] == 1


async def test_a_qso_in_a_taken_slot_is_stored_and_sounds_the_alarm(stations):
    station = await stations.start(WFD)
    tent1, tent2 = await station.raw("tent1"), await station.raw("tent2")
    await tent1.ask(station.qso("a"))
    verdict = await tent2.ask(station.qso("b", "K2ABC"), "verdict")
    assert (verdict["status"], [w["code"] for w in verdict["warnings"]]) == ("ok", ["slot-taken"])
    assert (await tent1.hear("notice"))[
        "message"
    ] == "tent2 worked K2ABC on 40 m CW, but tent1 holds 40 m CW."
    (alarm,) = await until(lambda: station.board("alarms"))
    assert alarm["positions"] == ["tent2", "tent1"]


async def test_backlog_and_imports_claim_nothing(stations):
    station = await stations.start(WFD)
    tent1, tent2 = await station.raw("tent1"), await station.raw("tent2")
    await tent1.ask(station.qso("a", minutes_ago=3))
    await tent1.ask(station.qso("b", imported=True))
    assert (await tent2.ask({"type": "claim", "band": "40m", "mode": "CW"}))["granted"]


async def test_a_time_in_the_future_is_warned_of(stations):
    station = await stations.start(WFD)
    verdict = await (await station.raw("tent1")).ask(station.qso("a", minutes_ago=-10))
    assert [warning["code"] for warning in verdict["warnings"]] == ["future"]


async def test_claims_alarms_and_verdicts_outlive_a_restart(stations, broker):
    station = await stations.start(WFD, broker)
    tent1, tent2 = await station.raw("tent1"), await station.raw("tent2")
    clash = station.qso("b", "K2ABC")
    await tent1.ask(station.qso("a"))
    verdict, score = await tent2.ask(clash, "verdict"), await station.score()
    await station.restart()
    tent2 = await station.raw("tent2")
    assert (await tent2.ask(clash), await station.score()) == (verdict, score)
    assert (await tent2.ask({"type": "claim", "band": "40m", "mode": "CW"}))["holder"] == "tent1"
    assert len(station.server.station.team().alarms) == 1


async def test_a_signal_left_out_is_the_positions_last(stations):
    station = await stations.start(CQ_WW)
    radio, zone = await station.raw("radio"), {"exchange": {"zone": "5"}}
    await radio.ask({"type": "claim", "band": "40m", "mode": "CW", "signal": "mult"})
    await radio.ask(station.qso("a", "K1AA", **zone))
    assert (await radio.ask(station.qso("b", "K1AB", **zone)))["reason"] == "mult-not-new"


async def test_one_wrong_band_raises_one_alarm_and_one_edit_ends_it(stations):
    station = await stations.start(CQ_WW)
    run, good = await station.raw("run"), {"exchange": {"zone": "5"}, "freq_khz": 14025}
    culprit = station.qso("wrong", "K9AA", minutes_ago=9, exchange={"zone": "4"})
    await run.ask(culprit)
    for number in range(3):
        assert (await run.ask(station.qso(str(number), f"K{number}AA", **good)))[
            "reason"
        ] == "ten-minute"
    (alarm,) = station.server.station.team().alarms
    assert (alarm.qso, "2 later QSOs" in alarm.message, "K9AA" in alarm.remedy) == (
        "wrong",
        True,
        True,
    )
    await run.ask(culprit | {"rev": 2, "freq_khz": 14025})
    assert station.server.station.team().alarms == ()
    assert (await station.score())["counts"]["ok"] == 4
