"""A browser's link to the station, which a test can cut, overhear and damage."""

import json

from tests.support.pages import join, shows
from tests.support.processes import CAPTAIN_KEY
from tests.support.stations import request


def parts(text):
    message = json.loads(text)
    return message["messages"] if message["type"] == "batch" else [message]


class Wifi:
    def __init__(self):
        self.sent, self.sizes = [], []
        self.on_the_way_up = self.on_the_way_down = lambda text: text
        self._up, self._sockets = True, []

    async def device(self, browser, **options):
        browser.tolerated.append("already in CLOSING")  # Said of a send that races with a cut.
        device = await browser.device(**options)
        await device.route_web_socket("**/ws/position", self._carry)
        return device

    async def join(self, browser, station, name="tent1"):
        return await join(browser, station.url, name, await self.device(browser))

    async def cut(self, page):
        self._up = False
        while self._sockets:
            await self._sockets.pop().close()
        await shows(page, "#link", "offline")

    async def mend(self, page):
        self._up = True
        await shows(page, "#link", "live")

    def of_type(self, kind):
        return [message for message in self.sent if message["type"] == kind]

    async def _carry(self, page_side):
        if not self._up:
            await page_side.close()
            return
        station_side = page_side.connect_to_server()
        self._sockets += page_side, station_side

        def up(text):
            self.sent += parts(text)
            self.sizes.append(len(text.encode()))
            station_side.send(self.on_the_way_up(text))

        page_side.on_message(up)
        station_side.on_message(lambda text: page_side.send(self.on_the_way_down(text)))


async def as_captain(station, path, **body):
    answer = await request("POST", station.url + path, CAPTAIN_KEY, json=body)
    return answer.raise_for_status().json()


def log_of(station):
    return {qso.call: qso for qso in station.server.station.logbook.ledger.qsos()}
