import pytest

from tests.soak.weekend import FAULTS, Weekend


@pytest.mark.parametrize("mosquitto", [False, True], ids=["embedded", "mosquitto"])
async def test_every_kind_of_fault_loses_nothing(processes, tmp_path, mosquitto):
    faults, log = await Weekend(processes, tmp_path, 7 + mosquitto, mosquitto).run(len(FAULTS))
    assert set(faults) == set(FAULTS)
    assert log["records"] > log["qsos"] > log["ok"] > 0
