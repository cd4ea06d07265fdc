"""Contest files as a club wrote them for the release, each with the entries to try it with."""

import tomllib

PARTY = [{"exchange": {"location": "SAN"}, "mobile": True}, {"exchange": {"location": "CT"}}]
LAKE = [{"exchange": {"location": "NOR"}, "mobile": True}]
ENTRIES = {
    "arrl-fd": [
        {"exchange": {"class": "2A", "section": "NM"}, "bonuses": {"media": True}},
        {"exchange": {"class": "1D", "section": "NM"}, "power": "qrp", "category": "single-op"},
        {"exchange": {"class": "1E", "section": "NM"}, "power": "high", "category": "checklog"},
    ],
    "wfd": [{"exchange": {"class": "3O", "section": "NM"}, "operators": ["W5OP"]}],
    "nmqp": PARTY,
    "cq": [
        {"exchange": {"zone": "4"}},
        {"exchange": {"zone": "14"}, "call": "DL0ABC", "category": "multi-two", "power": "high"},
    ],
}
COMMON = """
name = "Ours"
period = { hours = 2 }
period = { month = 5, weekend = "first", start_hour = -2 }
bands = ["40M", "20m"]
bands = "removed"
banned_bands = ["20m"]
banned_bands = "removed"
modes = ["phone"]
modes = "removed"
banned_modes = ["rtty"]
banned_modes = "removed"
calling_khz = [7040]
power = { low = 7 }
power = { low = "removed" }
power = "removed"
own_operators = true
penalties = { busted-call = { plus = 3 } }
penalties = "removed"
club_minimum = 2
deadline_hours = 5
deadline_hours = "removed"
deadline = "12-31 00:00"
estimate = "A guess."
cabrillo = { contest = "OURS", also_called = ["US"], modes = { cw = "A1" } }
cabrillo = { header = ["CLUB", "LOCATION"], fixed_header = true, space_after_end = true }
cabrillo = { header = "removed", modes = "removed" }
"""
FIELD_DAY = """
points = { phone = 5 }
points = { digital = "removed" }; modes = ["cw", "phone"]
letters = { X = "Other", H = "removed" }
sections = "sections-us"
sections = { nm = "New Mexico", aaa = "Ours" }
sections = ["sections-us", { aaa = "Ours" }]
other_locations = { AAA = "Ours" }
other_locations = { DX = "removed" }
other_locations = "removed"
multipliers = "band-modes"
multipliers = "objectives"; objectives.two = { label = "2", value = 2, earned_by = "modes" }
multipliers = "none"
multipliers = "removed"
satellites = "own-band"
satellites = "removed"
bonuses = { ours = { label = "Ours", value = 9, earned_by = "bands", needs = 2, qsos = 2 } }
bonuses = { satellite = { label = "Up", value = 9 } }
bonuses = "removed"
objectives = "removed"
"""
OVERRIDES = {
    "wfd-2022": FIELD_DAY,
    "wfd-2027": COMMON + FIELD_DAY + 'objectives = { winlink = { value = 2 }, sstv = "removed" }',
    "arrl-fd-2026": """
free_stations = "D"
free_stations = "removed"
no_high_power = "A"
no_high_power = "removed"
mains_letters = ""
mains_letters = "removed"
qrp_off_mains_only = false
hours_if_set_up_early = 1
bonuses = { media = { value = 1 }, youth = { most_by_letter = { A = 1 } } }
cabrillo = { contest = "OURS" }
""",
    "nmqp-2026": COMMON
    + """
points = { cw = 5 }
exchange = ["location"]
state = "TX"
state = "ON"
counties = { san = "Ours", ber = "Theirs" }
counties = ["nm-counties", { nor = "North" }]
states = { nm = "New Mexico", ct = "Connecticut", md = "Maryland" }
states = ["states", { dc = "The District", pr = "Puerto Rico" }]; counts_as = {}
states = ["states", { dc = "The District" }]
states = "removed"
provinces = {}
provinces = "removed"
counts_as = {}
counts_as = { PR = "FL" }
counts_as = { DC = "DC" }
counts_as = { PR = "ON", CT = "MD" }
counts_as = "removed"
multi_op_outside = true
multi_op_outside = "removed"
mobile_bonus = 7; county_qsos = 2
mobile_bonus = "removed"
county_qsos = "removed"
expedition_qsos = 2
bonus_stations = [{ call = "k1aa", value = 9 }]
bonus_stations = "removed"
""",
    "cq-ww-cw-2026": COMMON
    + """
points = { same_country = 1, maritime = 7 }
points = { other_continent = 9, same_continent = 5, north_america = 4 }
timer_minutes = 2
changes_per_hour = 2
closed_in_region_1 = [[7000, 7100]]
closed_in_region_1 = "removed"
""",
}
LAKE_PARTY = """
contest = "lake-qp"
year = 2027
family = "qso-party"
name = "Lake District QSO Party"
period = { month = 9, weekend = "third", start_hour = 15, hours = 8 }
points = { cw = 3, phone = 1, digital = 2 }
exchange = ["rst", "location"]
state = "MN"
counties = { nor = "North Shore", ber = "Berry Point" }
counts_as = { PR = "FL" }
cabrillo = { contest = "LAKE-QSO-PARTY" }
"""


def club_files(editions):
    """Yield a name, the texts of a station's files, and an entry for the last of them."""
    texts = {path.stem: path.read_text("utf-8") for path in sorted(editions.glob("*.toml"))}
    for name, text in texts.items():
        if name != "wfd-2025":  # It takes the corrected power factors of the bundled 2023.
            yield from _with_entries(f"{name} as an override", [text], name)
        chain = [text]
        while base := tomllib.loads(chain[0]).get("based_on"):
            chain.insert(0, texts[base])
        renamed = [each.replace('contest = "', 'contest = "x', 1) for each in chain]
        renamed = [each.replace('based_on = "', 'based_on = "x') for each in renamed]
        yield from _with_entries(f"{name} renamed", renamed, name)
    for name, lines in OVERRIDES.items():
        contest, _, year = name.rpartition("-")
        heads = [
            f'contest = "{contest}"\nyear = {year}\n',
            f'contest = "ours"\nyear = 2030\nbased_on = "{name}"\n',
        ]
        for n, line in enumerate(filter(None, lines.splitlines())):
            text = heads[n % 2] + line.replace("; ", "\n")
            cases = [*_with_entries(f"{name}: {line}", [text], name)]
            yield from cases[:1] if line in COMMON else cases
    later = 'contest = "lake-qp"\nyear = 2028\nbased_on = "lake-qp-2027"\n'
    for line in ("", 'counts_as = { DC = "CT" }', 'counts_as = { PR = "removed" }'):
        yield from _with_entries(f"lake-qp: {line}", [LAKE_PARTY, later + line], "lake")


def _with_entries(title, texts, like):
    table = tomllib.loads(texts[-1])
    basics = {"contest": table["contest"], "year": table["year"], "call": "N0CALL", "power": "low"}
    entries = next((each for name, each in ENTRIES.items() if like.startswith(name)), LAKE)
    for entry in entries:
        named = {"exchange": entry["exchange"] | {"name": "PAT"}} if like == "nmqp-2020" else {}
        yield title, texts, basics | entry | named
