import pytest

from multiop_clients.bridges.js8call import read_js8call
from multiop_contests.files.fields import qso_from
from multiop_contests.files.known_calls import KnownCalls
from multiop_protocol import MultiopError
from tests.contests.test_readers import read
from tests.support import packets
from tests.support.logs import CQ_WW, NMQP, WFD, rules


def judged(folder, content, entry):
    """Return the one QSO's exchange as words, and what it is warned of."""
    judge, problems = read(folder, content, entry)
    (part,) = judge
    assert (problems, part.ruling.status) == ([], "ok")
    words = (part.qso.exchange.get(name) for name in judge.rules.edition.columns)
    return " ".join(filter(None, words)), [doubt.code for doubt in part.credit.warnings]


def sheet(entry, headings, cells):
    return f"Date,Time,Freq,Mode,Call,{headings}\n{rules(entry).start:%F,%H%M},7030,CW,W4XY,{cells}"


@pytest.mark.parametrize(
    ("entry", "headings", "cells", "exchange", "warnings"),
    [
        (WFD, "Exchange", "2 I GA", "2I GA", []),
        (WFD, "Exchange", "2iga", "2I GA", []),
        (WFD, "Exchange", "W4XY 599 2I South Carolina", "2I SC", []),
        (WFD, "Exchange", "2I GA QRP", "2I GA", ["unread"]),
        (WFD, "Exchange", "2I FL", "2I FL", ["section"]),
        (WFD, "Exchange,Section", "2I FL,NFL", "2I NFL", []),
        (WFD, "Exchange,Section", "2X,GA", "2X GA", ["class"]),
        (WFD, "Class,Section", "40,Georgia", "4O GA", []),
        (WFD, "Class,Section", "GA,2I", "2I GA", []),
        (WFD, "Class,Section", "2I GA,", "2I GA", []),
        (WFD, "Class,Section", "2I,GAA", "2I GAA", ["section"]),
        (WFD, "Cat,Class,Sect", "2,I,GA", "2I GA", []),
        (WFD, "Category,Location,Notes,Notes", "2I,GA,a,b", "2I GA", []),
        (WFD, "Class,QTH,ARRL section", "2I,Macon,GA", "2I GA", []),
        (NMQP, "QTH", "Rio Arriba", "RIO", []),
        (NMQP, "QTH", "Georgia", "GA", []),
        (NMQP, "County,State", "Lincoln,New Mexico", "LIN", []),
        (NMQP, "County,State", "Lincoln,Georgia", "GA", []),
        (CQ_WW, "Report,CQ zone", "5NN,T5", "5NN 05", []),
    ],
)
def test_in_a_spreadsheet(tmp_path, entry, headings, cells, exchange, warnings):
    assert judged(tmp_path, sheet(entry, headings, cells), entry) == (exchange, warnings)


def test_two_columns_of_one_name_are_refused(tmp_path):
    with pytest.raises(MultiopError, match="two columns for zone"):
        read(tmp_path, sheet(CQ_WW, "Zone,Zone", "14,5"))


@pytest.mark.parametrize(
    ("entry", "tags", "exchange", "warnings"),
    [
        (CQ_WW, {"CQZ": "5", "SRX_STRING": "4"}, "4", ["zone"]),
        (CQ_WW, {"CQZ": "5", "SRX_STRING": "599"}, "599 5", []),
        (CQ_WW, {"CQZ": "5", "SRX_STRING": "GA"}, "5", ["unread"]),
        (CQ_WW, {"CQZ": "5", "COMMENT": "10"}, "5", []),
        (WFD, {"CLASS": "4O", "ARRL_SECT": "CO", "SRX_STRING": "2I GA"}, "2I GA", []),
        (WFD, {"ARRL_SECT": "GA", "COMMENT": "2I GA"}, "2I GA", []),
    ],
)
def test_what_was_copied_beats_what_was_looked_up(tmp_path, entry, tags, exchange, warnings):
    start = rules(entry).start
    tags = tags | {"CALL": "W4XY", "BAND": "40m", "MODE": "CW"}
    tags |= {"QSO_DATE": f"{start:%Y%m%d}", "TIME_ON": f"{start:%H%M}"}
    record = "".join(f"<{tag}:{len(value)}>{value}" for tag, value in tags.items())
    assert judged(tmp_path, f"{record}<EOR>", entry) == (exchange, warnings)


@pytest.mark.parametrize(
    ("written", "exchange", "warnings"),
    [("2IGA", "2I GA", []), ("599 2I GA", "2I GA", []), ("40 GA", "40 GA", ["class"])],
)
def test_cabrillo_is_mended_only_if_it_does_not_fill_its_columns(
    tmp_path, written, exchange, warnings
):
    line = f"QSO: 7030 CW {rules(WFD).start:%F %H%M} {WFD['call']} 3O NM W4XY {written}"
    assert judged(tmp_path, line, WFD) == (exchange, warnings)


@pytest.mark.parametrize(
    ("comment", "exchange"),
    [
        ("2I GA ", "2I GA"),
        ("W4XY 2I GA", "2I GA"),
        ("2iga", "2I GA"),
        ("2I GA tnx", "2I GA TNX"),
        ("hi there", ""),
        ("hope to work you in the morning", ""),
    ],
)
def test_in_a_comment(comment, exchange):
    (event,) = read_js8call(packets.js8call(COMMENTS=comment))
    assert " ".join(qso_from(event.fields, event.time, rules(WFD)).exchange.values()) == exchange


def test_in_a_call_history(tmp_path):
    rows = "!!Order!!,Call,Name,Exch1,Sect,CQZone\nW4XY,,2I,GA,5\nW4XZ,,2I GA QRP,,\n"
    (tmp_path / "history.txt").write_text(rows)
    exchanges = KnownCalls(tmp_path, rules(WFD).edition).exchanges
    assert exchanges["W4XY"] == exchanges["W4XZ"] == {"class": "2I", "section": "GA"}
    assert KnownCalls(tmp_path, rules(CQ_WW).edition).exchanges["W4XY"] == {"zone": "5"}
