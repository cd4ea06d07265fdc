"""What comes of a station's contest files. It runs with today's packages and with the release's.

As a program it reads a list of cases and prints their outcomes, both as JSON.
"""

import json
import sys
from datetime import timedelta
from pathlib import Path

import msgspec

from multiop_contests import Catalogue, Claims, Judge, load_countries, make_entry, rules_for
from multiop_contests.describe import describe, rules_described
from multiop_contests.files.adif_writer import write_adif
from multiop_contests.files.cabrillo_writer import write_cabrillo
from multiop_protocol import Claim, MultiopError, Qso, Signal, StationInfo

CALLS = [
    "K1AA",
    "VE3AA",
    "DL1AA",
    "JA1AA",
    "W1AW/5",
    "XE1AA",
    "KH6AA",
    "G4AA/MM",
    "W5OP",
    "IT9AA",
    "K5AA/M",
]
AIR = [
    *((khz, "CW") for khz in (1805, 7040, 7040, 10110, 14040, 21040)),
    *((7250, "SSB"), (14250, "SSB"), (146520, "FM"), (14080, "RTTY"), (14074, "FT8")),
    *((28040, "CW"), (7040, "CW")),
]
COPIED = {
    "rst": ["599"],
    "name": ["PAT"],
    "zone": ["5", "04", "14", "25", "41"],
    "class": ["1H", "2A", "3O", "1M", "4X"],
    "section": ["CT", "GH", "DX", "MX", "GTA", "AAA", "YT"],
    "location": ["CT", "BER", "DC", "SAN/BER", "ON", "DX", "NOR", "NM", "PR", "MD"],
}
DX = {"DL1AA", "JA1AA", "XE1AA", "IT9AA"}


def qsos(rules):
    """Return a log with some of everything, but for the results that were corrected since."""
    for n in range(60):
        call, (khz, mode) = CALLS[n % len(CALLS)], AIR[n % len(AIR)]
        exchange = {f.name: COPIED[f.name][n % len(COPIED[f.name])] for f in rules.fields}
        if call in DX and "location" in exchange:
            exchange["location"] = "DX"
        yield Qso(
            id=f"q{n}",
            time=rules.start + timedelta(minutes=3 * n - 3),
            call=call,
            freq_khz=khz,
            mode=mode,
            exchange=exchange,
            signal=rules.signal(Signal.MULT if n % 4 == 3 else Signal.RUN),
            satellite=n == 21,
            finding="busted-call" if n == 1 else None,
        )


def rules_of(case):
    entry = make_entry(case["entry"])
    edition = Catalogue(Path(case["folder"])).edition(entry.contest, entry.year)
    return rules_for(entry, edition=edition, countries=load_countries(), any_date=False)


def outcome(case):
    """`case` has a `folder` and an `entry`, or the `station` that a server has described."""
    try:
        if "station" in case:
            rules = rules_described(msgspec.convert(case["station"], StationInfo))
        else:
            rules = rules_of(case)
    except MultiopError as error:
        return {"refused": str(error)}
    log = list(qsos(rules))
    judge, claims = Judge(rules, qsos=log), Claims(holds=())

    verdicts = [msgspec.to_builtins(judge.verdict(qso.id)) for qso in log]
    told = "status", "reason", "points", "mults", "place"
    found = {
        "verdicts": [
            {name: v.get(name) for name in told}
            | {"warnings": sorted(doubt["code"] for doubt in v.get("warnings", ()))}
            for v in verdicts
        ],
    }
    found |= (
        {}
        if "station" in case
        else {
            "score": judge.score(),
            "cabrillo": [x for x in write_cabrillo(judge).splitlines() if "CREATED-BY" not in x],
            "adif": sorted({w for w in write_adif(judge).split() if w.startswith("<CONTEST_ID")}),
            "claims": [
                claims.claim(name, Claim(band="40m", mode=mode), judge, rules.start).granted
                for name, mode in (("a", "CW"), ("b", "CW"), ("c", "SSB"))
            ],
            "deadline": rules.edition.log_deadline(rules.entry.year),
            "station": describe(rules),
        }
    )
    return msgspec.json.decode(msgspec.json.encode(found))


if __name__ == "__main__":
    json.dump([outcome(case) for case in json.load(sys.stdin)], sys.stdout)
