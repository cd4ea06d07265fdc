"""No payload makes the decoder raise, and what it accepts can be stored and read back as it is.

TEST_FUZZ=100 tries a hundred times as many.
"""

import json
import os
from datetime import timedelta, timezone
from typing import get_args

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from msgspec import inspect

from multiop_protocol import Error
from multiop_protocol.wire import Reply, Request, encode, read_replies, read_requests

fuzz = settings(max_examples=25 * int(os.environ.get("TEST_FUZZ", "1")))

# These grow or shrink with their case, are stripped or replaced, or end in a combining mark.
AWKWARD = 'ßŉǰΐﬃİıſΣøØ…\0\n\t \xa0\x85\u0345\u0301\u200b\u202e\ufeff\uffff📻#+/"\\[{a0'
pieces = st.sampled_from([*AWKWARD, "x" * 31, "x" * 62, "20", "CW"]) | st.text(max_size=2)
texts = st.lists(pieces, min_size=1, max_size=5).map("".join)
zones = st.integers(-1439, 1439).map(lambda minutes: timezone(timedelta(minutes=minutes)))
EDGES = "1930-01-01T00:00:00+05:00", "2999-12-31T23:30:00-05:00", "0001-01-01T00:00:00+23:59"
any_time = st.datetimes(timezones=st.none() | zones).map(lambda moment: moment.isoformat())
times = st.just("2027-01-23T17:12:05Z") | any_time | st.sampled_from(EDGES)
scalars = st.one_of(
    st.none(),
    st.booleans(),
    st.integers(),
    st.floats(),
    st.sampled_from([2**53, 2**64, -(2**63) - 1, 10**400, 5e-324, "\ud800", "x" * 5000]),
    texts,
    times,
)
junk = st.recursive(
    scalars, lambda inner: st.lists(inner) | st.dictionaries(texts, inner), max_leaves=4
)


def json_of(kind):
    """Return a strategy for the JSON that the schema allows for a type."""
    match kind:
        case inspect.Metadata():
            return json_of(kind.type)
        case inspect.StructType():
            tag = {kind.tag_field: st.just(kind.tag)} if kind.tag else {}
            # A QSO or a claim without a band or a frequency would get no further.
            needed = [f for f in kind.fields if f.required or f.name == "band"]
            return st.fixed_dictionaries(
                tag | {f.encode_name: json_of(f.type) for f in needed},
                optional={f.encode_name: json_of(f.type) for f in kind.fields if f not in needed},
            )
        case inspect.UnionType():
            return st.one_of([*map(json_of, kind.types)])
        case inspect.DictType():
            return st.dictionaries(json_of(kind.key_type), json_of(kind.value_type), max_size=18)
        case inspect.CollectionType():
            return st.lists(json_of(kind.item_type), max_size=2)
        case inspect.NamedTupleType():
            return st.tuples(*(json_of(field.type) for field in kind.fields))
        case inspect.TupleType():
            return st.tuples(*map(json_of, kind.item_types))
    return scalar_of(kind)


def scalar_of(kind):
    match kind:
        case inspect.StrType():
            return texts.map(lambda text: text[: kind.max_length])
        case inspect.IntType():
            return st.integers(kind.ge, kind.le)
        case inspect.FloatType():
            return st.floats(kind.ge, kind.le, allow_nan=False, allow_infinity=False)
        case inspect.EnumType():
            return st.sampled_from([member.value for member in kind.cls])
        case inspect.LiteralType():
            return st.sampled_from(kind.values)
    plain = {inspect.BoolType: st.booleans(), inspect.NoneType: st.none()}
    return (plain | {inspect.DateTimeType: times}).get(type(kind), junk)


def holders(value):
    """Yield each object or array within a JSON value, with each of its keys."""
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield value, key
            yield from holders(value[key])


@st.composite
def variants(draw, messages):
    """A message as it is, with damaged bytes, with a field replaced or missing, and in a batch."""
    whole = json.dumps(draw(messages), ensure_ascii=False).encode(errors="backslashreplace")
    cut = draw(st.integers(0, len(whole)))
    damaged = whole[:cut] + draw(st.binary(max_size=3)) + whole[cut + draw(st.integers(0, 3)) :]
    message = json.loads(whole)
    places = [*holders(message)]
    holder, key = places[draw(st.integers(0, len(places) - 1))]
    holder[key] = draw(junk)
    replaced = json.dumps(message).encode()
    del holder[key]
    parts = [whole, replaced, json.dumps(message).encode()]
    return [*parts, damaged, b'{"type":"batch","messages":[%s]}' % b",".join(parts)]


def check(payload):
    for request in read_requests(payload):
        read = read_replies if isinstance(request, Error) else read_requests
        assert read(encode(request)) == [request]
    for reply in read_replies(payload):
        assert read_replies(encode(reply)) == [reply]


@pytest.mark.parametrize("kind", get_args(Request) + get_args(Reply), ids=lambda k: k.__name__)
def test_whole_and_damaged_messages_of_every_kind(kind):
    @fuzz
    @given(variants(json_of(inspect.type_info(kind))))
    def attempt(payloads):
        for payload in payloads:
            check(payload)

    attempt()


@fuzz
@given(st.binary() | junk.map(json.dumps).map(str.encode))
@example(b"[" * 100_000)
@example(b'{"type":"batch","messages":[' * 5000 + b"]}" * 5000)
@example(b'{"type":"hello","x":' + b"[" * 500 + b"]" * 500 + b"}")
@example(b'{"type":"hello","x":"' + b"[" * 50 + b'"}')
@example(b'{"type":"qso","id":' + b"9" * 5000 + b"}")
@example(b'{"type":"qso","id":1e999}')
@example(b'{"type":"claim","band":" ","mode":"CW"}')
@example(rb'{"type":"claim","band":"\t20","mode":"CW"}')
@example(b'{"type":"\xff"}')
def test_any_bytes(payload):
    check(payload)
