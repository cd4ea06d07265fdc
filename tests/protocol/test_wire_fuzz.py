"""No payload makes the decoder raise, and what it accepts can be stored and read back as it is.

TEST_FUZZ=100 tries a hundred times as many.
"""

import json
import os
from typing import get_args

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from msgspec import inspect

from multiop_protocol import Error
from multiop_protocol.wire import Reply, Request, encode, read_replies, read_requests
from tests.support.wire_values import json_of, junk

fuzz = settings(max_examples=25 * int(os.environ.get("TEST_FUZZ", "1")))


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
