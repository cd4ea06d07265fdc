"""The file in which a browser position saves what it holds."""

from typing import Literal

from multiop_protocol.base import Value, Word
from multiop_protocol.qsos import Change, Record


class SavedLog(Value, frozen=True):
    multiop: Literal[1]
    """The version of this format."""
    call: Word
    log: Word
    unsent: tuple[Change, ...]
    records: tuple[Record, ...]
