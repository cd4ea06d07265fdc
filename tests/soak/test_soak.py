from random import Random

import pytest

from scripts.chromium import ADVICE, find_chromium
from tests.soak.plan import KINDS
from tests.soak.progress import while_progressing
from tests.soak.weekend import Weekend

OF_THE_BROKER = ["kill_broker", "hang_broker", "hostile_name", "hostile_topic", "retain_request"]
"""Each broker meets these. The other kinds are shared out between the two."""


@pytest.mark.skipif(not find_chromium(), reason=ADVICE)
@pytest.mark.parametrize("mosquitto", [False, True], ids=["embedded", "mosquitto"])
async def test_every_kind_of_fault_loses_nothing(processes, tmp_path, mosquitto):
    plan = OF_THE_BROKER + [kind for kind in KINDS if kind not in OF_THE_BROKER][mosquitto::2]
    Random(7).shuffle(plan)
    weekend = Weekend(plan, 7, mosquitto, tents=4, browsers=2)
    _, _, log = await weekend.run(processes, tmp_path)
    assert log["changes"] > log["qsos"] > log["ok"] > 0
    assert log["typed"] > 0


async def test_going_round_in_circles_is_no_progress():
    pages = iter([0, 500, 1000] * 100)

    async def lacking():
        return {"tent1": next(pages)}

    with pytest.raises(AssertionError, match="No progress towards a copy"):
        await while_progressing("a copy", lacking, patience=0.5)
