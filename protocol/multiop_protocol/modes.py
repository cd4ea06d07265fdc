"""Modes, and the three groups that contests sort them into."""

from enum import StrEnum


class ModeGroup(StrEnum):
    CW = "cw"
    PHONE = "phone"
    DIGITAL = "digital"

    @property
    def label(self) -> str:
        return "CW" if self is ModeGroup.CW else self.value


_CW = "CW CWR CW-R CW-U CW-L MCW PCW"
_PHONE = """PH PHONE VOICE SSB USB LSB AM FM NFM WFM DV DIGITALVOICE DSTAR D-STAR DMR C4FM FUSION
    FREEDV M17 P25 NXDN"""
_DIGITAL = """DG DI RY DIG DIGI DIGITAL DATA RTTY RTTYR RTTYM ASCI AMTOR ARDOP ATV CHIP CLO CONTESTI
    CONTESTIA DOMINO DOMINOEX DYNAMIC ECHO FAX FSK FSK441 FSQ FSQCALL FST4 FST4W FT2 FT4 FT8 GTOR
    HELL ISCAT JS8 JS8CALL JT4 JT44 JT65 JT6M JT9 JTMS MFSK MSK144 MT63 MTONE OFDM OLIVIA OPERA PAC
    PACKET PACTOR PAX PKT PKTFM PKTLSB PKTUSB PSK PSK2K PSK31 PSK63 PSK125 PSK250 BPSK31 BPSK63
    QPSK31 QPSK63 Q15 Q65 QRA64 ROS SSTV T10 THOR THRB THROB TOR V4 VARA VOI WINMOR WSPR"""

MODES = {
    mode: group
    for group, modes in zip(ModeGroup, (_CW, _PHONE, _DIGITAL), strict=True)
    for mode in modes.split()
}


def mode_family(mode: str) -> str:
    """Return the listed mode that a variant belongs to: JT65 for JT65B, OLIVIA for OLIVIA 8/250."""
    while mode and mode not in MODES:
        stem, variant = mode[:-1], mode[-1]
        if variant.isalpha() and not stem[-1:].isdigit():
            return mode.split()[0] if mode.split()[0] in MODES else ""
        mode = stem
    return mode


def mode_group(mode: str) -> ModeGroup | None:
    """Return the group of an upper-case mode, or None if the mode is unknown."""
    return MODES.get(mode) or MODES.get(mode_family(mode))
