"""The board takes all that it shows of a club's own contest from the blocks."""

from tests.support.pages import shows
from tests.support.stations import write_station

CONTEST = """
contest = "districts"
year = 2027
name = "District Contest"
period = { month = 3, weekend = "second", start_hour = 14, hours = 4 }
modes = ["cw", "phone"]
exchange = ["district"]
lists.districts = { N = "North", S = "South" }
fields.district.lists = ["districts"]
points.other = 1
multipliers.district = { label = "Districts", field = "district", per = ["mode"] }
categories.multi-op = {}
cabrillo.contest = "DISTRICTS"
"""
ENTRY = {"contest": "districts", "year": 2027, "call": "N0CALL", "power": "low", "practice": True}


async def test_a_multiplier_of_each_mode_is_still_needed_in_the_other(stations, browser):
    folder = write_station(stations.folder / "station-0", ENTRY | {"exchange": {"district": "N"}})
    (folder / "contests").mkdir()
    (folder / "contests/districts.toml").write_text(CONTEST)
    station = await stations.start(None)
    await (await station.raw("tent1")).ask(station.qso("a", exchange={"district": "S"}))
    board = await browser.open(station.url, width=1366, height=768)
    await shows(board, "#multipliers", "Districts, CW1 worked, 1 needed")
    await shows(board, "#multipliers", "Districts, phone0 worked, 2 needed")
