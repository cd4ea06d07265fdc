import pytest

from multiop_contests import Catalogue
from multiop_contests.worked_examples import failures


@pytest.mark.parametrize("edition", Catalogue().editions, ids=lambda e: f"{e.contest}-{e.year}")
def test_every_bundled_edition_has_examples_and_passes_them(edition):
    assert any(example.qsos and example.score for example in edition.examples)
    assert [str(failure) for failure in failures(edition)] == []
