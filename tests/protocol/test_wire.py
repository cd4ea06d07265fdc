import json
from datetime import UTC, datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from multiop_protocol import Error, ModeGroup, MultiopError, Qso, Topics
from multiop_protocol.bands import band_at, band_label, band_named
from multiop_protocol.calls import home_call
from multiop_protocol.link import BrokerAddress
from multiop_protocol.modes import mode_group
from multiop_protocol.qsos import digest
from multiop_protocol.wire import BATCH_BYTES, in_batches, read_replies, read_requests

QSO = {
    "type": "qso",
    "id": "a",
    "time": "2027-01-23T17:12:05Z",
    "freq_khz": 7040,
    "mode": "CW",
    "call": "K1ABC",
}


def read(message=QSO, without="", **changes):
    fields = {name: value for name, value in (message | changes).items() if name != without}
    (request,) = read_requests(json.dumps(fields).encode())
    return request


def test_a_qso_is_tidied_as_it_is_read():
    qso = read(call=" k1abc\n", mode="cw", exchange={"Class": "1h", "section": " "}, colour="red")
    assert (qso.call, qso.mode, qso.band, qso.exchange) == ("K1ABC", "CW", "40m", {"class": "1H"})


@pytest.mark.parametrize("time", ["2027-01-23T10:12:05-07:00", "2027-01-23T17:12:05"])
def test_times_become_utc(time):
    assert read(time=time).time == datetime(2027, 1, 23, 17, 12, 5, tzinfo=UTC)


def test_a_band_stands_in_for_the_frequency():
    assert read(without="freq_khz", band="20M").band == "20m"
    assert read(band="20m").band == "40m"


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"without": "call"}, "call"),
        ({"without": "freq_khz"}, "freq_khz or band"),
        ({"call": " "}, "call is empty"),
        ({"time": "yesterday"}, "time"),
        ({"time": "9999-12-31T23:59:59-12:00"}, "year"),
        ({"exchange": {"zone": 5}}, "exchange"),
        ({"rev": 0}, "rev"),
        ({"signal": "third"}, "signal"),
        ({"type": "qsl"}, "qsl"),
    ],
)
def test_a_bad_message_is_answered_with_its_cause_and_its_id(changes, cause):
    error = read(**changes)
    assert isinstance(error, Error)
    assert cause in error.message
    assert error.id == "a"


def test_a_bad_message_does_not_spoil_its_batch():
    batch = {
        "type": "batch",
        "messages": [QSO, {"type": "qso"}, {"type": "batch", "messages": []}, QSO],
    }
    assert [type(r) for r in read_requests(json.dumps(batch).encode())] == [Qso, Error, Error, Qso]


def test_batches_keep_every_message_in_order_and_within_size():
    qsos = [read(id=str(number)) for number in range(3000)]
    payloads = list(in_batches(qsos))
    assert max(map(len, payloads)) < 1.1 * BATCH_BYTES
    assert [qso for payload in payloads for qso in read_requests(payload)] == qsos


def test_a_reply_from_a_later_version_is_passed_over():
    batch = (
        b'{"type":"batch","messages":[{"type":"novel"},{"type":"notice","code":"a","message":"b"}]}'
    )
    assert [reply.code for reply in read_replies(batch)] == ["a"]


def test_the_digest_is_of_what_was_said():
    assert digest(read()) == digest(read(call="k1abc", freq_khz=7040.0, ref="x", log="wfd/2027"))
    assert digest(read()) != digest(read(call="K1ABD"))


json_values = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats(allow_nan=False) | st.text(),
    lambda inner: st.lists(inner) | st.dictionaries(st.text(), inner),
    max_leaves=5,
)


@given(
    st.binary(), st.dictionaries(st.sampled_from(Qso.__struct_fields__), json_values, max_size=3)
)
def test_nothing_makes_the_reader_raise(noise, changes):
    assert isinstance(read_requests(noise)[0], Error)
    assert isinstance(read(QSO | changes), Qso | Error)


def test_bands():
    assert [band_at(khz) for khz in (1800, 7300, 7301, 146520, 1)] == ["160m", "40m", "", "2m", ""]
    assert [band_named(t) for t in ("20", "144", "1,2G", "70 CM", "11m")] == [
        "20m",
        "2m",
        "23cm",
        "70cm",
        "",
    ]
    assert [band_label(band) for band in ("20m", "70cm", "submm")] == ["20 m", "70 cm", "submm"]


def test_modes():
    assert {mode_group(mode) for mode in ("FM", "USB", "PH", "C4FM")} == {ModeGroup.PHONE}
    assert {mode_group(mode) for mode in ("JS8", "JT65B", "OLIVIA 8/250", "PSK500")} == {
        ModeGroup.DIGITAL
    }
    assert [mode_group(mode) for mode in ("", "SEMAPHORE", "CWOPS")] == [None] * 3


def test_home_call():
    assert {home_call(call) for call in ("K1AB", "VP9/K1AB/P", "K1AB/4", "K1AB/QRPP")} == {"K1AB"}


def test_the_topic_root():
    assert Topics.of("N0CALL/M").inbox("tent1") == "multiop/v1/n0call-m/in/tent1"


def test_a_broker_address_never_shows_its_password():
    address = BrokerAddress.parse("mqtt://server:p%40ss@[::1]:1884")
    assert (address.password, address.url) == ("p@ss", "mqtt://[::1]:1884")
    assert "p@ss" not in repr(address)
    with pytest.raises(MultiopError, match="mqtt://"):
        BrokerAddress.parse("http://127.0.0.1")
