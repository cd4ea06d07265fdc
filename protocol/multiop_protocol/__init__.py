"""The messages that positions, the station and boards exchange."""

from multiop_protocol.errors import MultiopError
from multiop_protocol.ledger import Ledger
from multiop_protocol.messages import Claim, ClaimResult, Error, Notice, Release
from multiop_protocol.modes import ModeGroup
from multiop_protocol.qsos import Change, Delete, Finding, Qso, Record, Signal
from multiop_protocol.score import Score
from multiop_protocol.station import StationInfo
from multiop_protocol.team import Team
from multiop_protocol.topics import Topics
from multiop_protocol.verdicts import Doubt, Mult, Reason, Status, Verdict

__all__ = [
    "Change",
    "Claim",
    "ClaimResult",
    "Delete",
    "Doubt",
    "Error",
    "Finding",
    "Ledger",
    "ModeGroup",
    "Mult",
    "MultiopError",
    "Notice",
    "Qso",
    "Reason",
    "Record",
    "Release",
    "Score",
    "Signal",
    "StationInfo",
    "Status",
    "Team",
    "Topics",
    "Verdict",
]
