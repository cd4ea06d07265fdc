import copy
import pickle

import pytest

from multiop_protocol.exchanges import clean_exchange


def test_a_shared_exchange_cannot_be_changed_under_other_qsos():
    exchange = clean_exchange({" Class": "1h", "section": " "})
    assert exchange is clean_exchange({" Class": "1h", "section": " "})
    with pytest.raises(TypeError, match="cannot be changed"):
        exchange["class"] = "2H"
    with pytest.raises(TypeError, match="cannot be changed"):
        exchange.update(section="CT")
    assert clean_exchange(exchange | {"section": "ct"}) == {"class": "1H", "section": "CT"}
    assert copy.deepcopy(exchange) == pickle.loads(pickle.dumps(exchange)) == {"class": "1H"}
