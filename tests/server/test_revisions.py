"""Edits, deletes, repeats and colliding ids, with no network in the way."""

from datetime import timedelta

from hypothesis import given
from hypothesis import strategies as st
from msgspec.structs import replace

from multiop_contests import Judge
from multiop_protocol import Claim, Delete
from multiop_protocol.clock import Clock
from multiop_protocol.log_copy import LogCopy
from multiop_protocol.messages import Hello
from multiop_server.station.intake import Intake
from multiop_server.station.roster import Roster
from multiop_server.storage.logbook import Logbook
from tests.support.logs import CQ_WW, qso, rules

RULES = rules(CQ_WW)
FIRST = qso(RULES, "12:00 run 20m K1AA 5", "a")


def send(logbook, *changes, position="tent"):
    intake = Intake(logbook, Roster(Clock(RULES.start), ()), RULES.start + timedelta(days=1))
    for change in changes:
        intake.take(position, change)
    logbook.accept(intake.records)
    return [receipt.verdict(logbook) for receipt in intake.receipts]


def logbook_of(*changes):
    logbook = Logbook(RULES, [], None)
    send(logbook, *changes)
    return logbook


def calls(logbook):
    return [qso.call for qso in logbook.ledger.qsos()]


def test_a_stale_edit_stays_in_the_history():
    logbook = logbook_of(FIRST, replace(FIRST, rev=3, call="K1AC"))
    (verdict,) = send(logbook, replace(FIRST, rev=2, call="K1AB"))
    assert (verdict.superseded, verdict.rev, calls(logbook)) == (True, 2, ["K1AC"])
    assert len(logbook.ledger.history("a")) == 3


def test_a_delete_beats_an_edit_of_the_same_revision_and_a_later_one_restores():
    logbook = logbook_of(FIRST, Delete("a", 2))
    (verdict,) = send(logbook, replace(FIRST, rev=2, call="K1AB"))
    assert (verdict.status, verdict.superseded, calls(logbook)) == ("deleted", True, [])
    send(logbook, replace(FIRST, rev=3))
    assert calls(logbook) == ["K1AA"]


def test_a_delete_without_a_revision_takes_the_next():
    logbook = logbook_of(FIRST, replace(FIRST, rev=4), Delete("a"), Delete("a"))
    assert [record.change.rev for record in logbook.records] == [1, 4, 5]


def test_another_qso_under_a_used_id_is_kept():
    other = replace(FIRST, call="K2BB")
    logbook = logbook_of(FIRST)
    verdict, again = send(logbook, other) + send(logbook, other)
    assert sorted(calls(logbook)) == ["K1AA", "K2BB"]
    assert (verdict.id, logbook.ledger.qso(verdict.stored_as).call) == ("a", "K2BB")
    assert again == verdict


def test_an_edit_keeps_the_position_signal_and_sent_exchange():
    logbook = logbook_of(qso(RULES, "12:00 mult 20m K1AA 5", "a", sent={"zone": "15"}))
    send(logbook, qso(RULES, "12:00 20m K1AB 5", "a", rev=2), position="captain")
    edited = logbook.ledger.qso("a")
    assert (edited.position, edited.signal, edited.sent) == ("tent", "mult", {"zone": "15"})


def test_only_a_connected_position_loses_an_idle_claim():
    clock, limit = Clock(RULES.start, speed=0), timedelta(minutes=30)
    roster, judge = Roster(clock, ()), Judge(rules(CQ_WW, category="multi-multi"))
    for position, band in (("here", "20m"), ("away", "40m")):
        roster.heard(position)
        roster.claim(position, Claim(band=band, mode="CW"), judge, clock.now())
    released = {}
    for tick in range(1, 400):
        clock.set(RULES.start + timedelta(seconds=5 * tick), speed=0)
        roster.heard("here")
        roster.hello("here", Hello())
        released = dict.fromkeys(roster.idle(limit), 5 * tick / 60) | released
    roster.heard("away")
    assert (released, roster.idle(limit)) == ({"here": 30}, ["here"])


lines = st.builds(
    "12:{:02} {} {} {} 5".format,
    st.integers(0, 30),
    st.sampled_from(["run", "mult"]),
    st.sampled_from(["20m", "40m"]),
    st.sampled_from(["K1AA", "K1AB", "VE1AA"]),
)
ids = st.sampled_from("abcdef")
originals = st.dictionaries(ids, lines, min_size=3).map(
    lambda d: [qso(RULES, v, k) for k, v in d.items()]
)
edits = st.builds(
    lambda line, key, rev: qso(RULES, line, key, rev=rev), lines, ids, st.integers(2, 3)
)
deletes = st.builds(Delete, ids, st.integers(2, 3))


@given(originals, st.lists(edits | deletes, max_size=10), st.randoms(use_true_random=False))
def test_order_repeats_and_batching_never_matter(originals, later, random):
    changes = originals + later
    shuffled = changes + random.choices(changes, k=5)
    random.shuffle(shuffled)
    logbook, copy = Logbook(RULES, [], None), LogCopy()
    while shuffled:
        size = random.randint(1, 4)
        send(logbook, *shuffled[:size])
        del shuffled[:size]
        copy.apply(logbook.page(copy.cursor, random.randint(0, 3)))
    copy.apply(logbook.page(copy.cursor))

    in_order, restarted = logbook_of(*changes), Logbook(RULES, logbook.records, None)
    assert logbook.ledger.qsos() == in_order.ledger.qsos() == copy.ledger.qsos()
    assert logbook.judge.score() == Judge(RULES, in_order.ledger.qsos()).score()
    assert copy.verdicts == {key: restarted.verdict(key) for key in logbook.ledger}
