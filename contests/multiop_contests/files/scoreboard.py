"""The `dynamicresults` document that online scoreboards take."""

from datetime import datetime
from importlib.metadata import version
from xml.etree.ElementTree import Element, SubElement, tostring

from multiop_contests.files.cabrillo_writer import categories
from multiop_contests.judge import Judge
from multiop_protocol.bands import BANDS, is_vhf_or_above
from multiop_protocol.text import one_line

_CLASS = {
    "ops": "OPERATOR",
    "mode": "MODE",
    "power": "POWER",
    "bands": "BAND",
    "transmitter": "TRANSMITTER",
    "assisted": "ASSISTED",
    "overlay": "OVERLAY",
}
_MULT_TYPES = {
    "zone": "zone",
    "country": "country",
    "county": "state",
    "state": "state",
    "province": "state",
}


def write_dynamic_results(judge: Judge, now: datetime) -> bytes:
    rules, score = judge.rules, judge.score()
    entry, tags = rules.entry, categories(rules)
    root = Element("dynamicresults")
    _add(root, "contest", rules.edition.cabrillo.contest)
    _add(root, "call", entry.call)
    _add(root, "ops", ",".join(entry.operators)[:250])
    SubElement(
        root, "class", {name: tags[f"CATEGORY-{tag}"] or "N/A" for name, tag in _CLASS.items()}
    )
    _add(root, "club", entry.club)
    _add(root, "soft", "Multiop")
    _add(root, "version", version("multiop"))
    qth = SubElement(root, "qth")
    _add(qth, "cqzone", entry.exchange.get("zone", ""))
    _add(qth, "arrlsection", entry.exchange.get("section", ""))
    _add(qth, "grid6", entry.grid.upper())
    breakdown = SubElement(root, "breakdown")
    for band in score.bands:
        if band.band in BANDS:
            name = (
                BANDS[band.band].token
                if is_vhf_or_above(band.band)
                else band.band.removesuffix("m")
            )
            _add_row(breakdown, name, band.qsos, band.points, band.mults)
    _add_row(breakdown, "total", score.counts.ok, score.points, score.mults)
    _add(root, "score", str(score.score))
    _add(root, "timestamp", f"{now:%Y-%m-%d %H:%M:%S}")
    document: bytes = tostring(root, "utf-8", xml_declaration=True)
    return document


def _add(parent: Element, tag: str, text: str, **attributes: str) -> None:
    if text:
        SubElement(parent, tag, attributes).text = one_line(text)


def _add_row(parent: Element, band: str, qsos: int, points: int, mults: dict[str, int]) -> None:
    _add(parent, "qso", str(qsos), band=band, mode="ALL")
    _add(parent, "point", str(points), band=band, mode="ALL")
    for kind in dict.fromkeys(_MULT_TYPES[name] for name in mults if name in _MULT_TYPES):
        count = sum(number for name, number in mults.items() if _MULT_TYPES.get(name) == kind)
        _add(parent, "mult", str(count), band=band, mode="ALL", type=kind)
