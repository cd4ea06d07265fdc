"""Backups: a drive that goes or hangs, slips in the settings, and the generations kept."""

import tomlkit

from multiop_server import StationFolder
from tests.support.logs import WFD
from tests.support.processes import multiop
from tests.support.stations import write_station
from tests.support.waiting import soon, until

PRACTICE = WFD | {"practice": True}
CW = {"freq_khz": 7040, "mode": "CW", "exchange": {"class": "1H", "section": "CT"}}


def calls_in(folder):
    return [qso.call for qso in StationFolder(folder).logbook().ledger.qsos()]


async def test_backups_go_on_when_the_stick_comes_back(stations, tmp_path):
    stick, pocket = tmp_path / "stick", tmp_path / "pocket"
    stick.mkdir()
    station = await stations.start(WFD, backup={"folder": str(stick), "minutes": 0.002})
    tent, copy = await station.position("tent1"), stick / "multiop-n0call"

    async def alarms_are(reasons):
        return [alarm["reason"] for alarm in await station.board("alarms")] == reasons

    await soon(tent.log("K1AAA", **CW))
    await until(lambda: (copy / "entry.toml").exists() and calls_in(copy) == ["K1AAA"])
    stick.rename(pocket)
    await until(lambda: alarms_are(["backup"]))
    assert (await soon(tent.log("K1BBB", **CW))).status == "ok"
    assert not stick.exists()
    pocket.rename(stick)
    await until(lambda: alarms_are([]))
    assert calls_in(copy) == ["K1AAA", "K1BBB"]


async def test_the_last_backup_is_made_at_the_stop_and_never_lost_to_a_shorter_log(
    stations, tmp_path
):
    backup, copy = {"folder": str(tmp_path), "minutes": 60}, tmp_path / "multiop-n0call"
    station = await stations.start(WFD, backup=backup)
    await (await station.raw("tent1")).ask(station.qso("a"))
    await station.stop()
    assert calls_in(copy) == ["K1ABC"]
    await (await stations.start(WFD, backup=backup)).stop()
    assert calls_in(copy) == []
    (kept,) = copy.glob("*-until-*.sqlite")
    kept.replace(copy / "journal-wfd-2027.sqlite")
    assert calls_in(copy) == ["K1ABC"]


async def test_a_server_run_from_the_stick_does_not_back_up_over_itself(processes, tmp_path):
    folder = write_station(tmp_path / "multiop-n0call", PRACTICE)
    (folder / "entry.toml").write_text(tomlkit.dumps(PRACTICE | {"backup": {"folder": ".."}}))
    server = processes.serve(folder)
    await until(lambda: "No backup" in server.output)
    assert multiop("export", folder, "--format", "csv", "--output", "-").returncode == 0
