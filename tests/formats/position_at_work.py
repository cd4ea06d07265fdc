"""A position that checks each call before it logs it, with today's packages or the release's.

Its arguments are the key, a folder and servers. It prints each status as checked, then as judged.
"""

import asyncio
import sys
from datetime import timedelta

from outcome import qsos

from multiop_clients import Position
from multiop_contests.describe import rules_described

FIELDS = "freq_khz", "mode", "exchange", "signal", "satellite"


async def work(url, key, folder):
    async with Position(url, "tent", key, folder=folder) as tent:
        await tent.synced()
        log = list(qsos(rules_described(tent.station)))[1:]
        for n, qso in enumerate(log[:11] * 2):
            time = log[0].time + timedelta(seconds=10 * n)
            fields = {name: getattr(qso, name) for name in FIELDS} | {"time": time}
            checked = tent.check(qso.call, **fields).verdict
            print(checked.status, (await tent.log(qso.call, **fields)).status)
        await tent.synced()
        fields["time"] = log[-1].time
        async with tent.offline():
            checked = tent.check(qso.call, **fields).verdict
        print(checked.status, (await tent.log(qso.call, **fields)).status)


async def main(key, folder, *urls):
    await asyncio.gather(*(work(url, key, f"{folder}/{n}") for n, url in enumerate(urls)))


if __name__ == "__main__":
    with asyncio.Runner(loop_factory=asyncio.SelectorEventLoop) as runner:
        runner.run(asyncio.wait_for(main(*sys.argv[1:]), 120))
