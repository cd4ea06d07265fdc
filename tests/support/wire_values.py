"""Hypothesis strategies for what may come over the wire."""

from datetime import timedelta, timezone

from hypothesis import strategies as st
from msgspec import inspect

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
