"""A QSO's points: the first row that fits decides."""

from typing import Literal

from msgspec.structs import force_setattr

from multiop_contests.blocks.stations import Kinds, Side
from multiop_contests.blocks.values import Natural, named_bands
from multiop_contests.entry import Settings
from multiop_protocol import ModeGroup


class PointsRow(Settings, frozen=True):
    points: Natural
    mode: ModeGroup | None = None
    bands: tuple[str, ...] = ()
    we: str = ""
    they: str = ""
    same: Literal["country", "continent"] | None = None
    same_field: str = ""
    """A field in which they send what we send."""

    def __post_init__(self) -> None:
        force_setattr(self, "bands", named_bands(self.bands))

    def always_fits(self, group: ModeGroup) -> bool:
        conditions = self.bands, self.we, self.they, self.same, self.same_field
        return self.mode in (None, group) and not any(conditions)

    def fits(self, ours: Side, theirs: Side, band: str, group: ModeGroup, kinds: Kinds) -> bool:
        shared = {name for name, _ in set(ours.codes) & set(theirs.codes)}
        return (
            self.mode in (None, group)
            and (not self.bands or band in self.bands)
            and (not self.same_field or self.same_field in shared)
            and self._is_near(ours, theirs)
            and kinds.fits(self.we, ours)
            and kinds.fits(self.they, theirs)
        )

    def _is_near(self, ours: Side, theirs: Side) -> bool:
        if not (self.same and ours.country and theirs.country):
            return not self.same
        same_continent = ours.country.continent == theirs.country.continent
        return same_continent and (
            self.same == "continent" or ours.country.prefix == theirs.country.prefix
        )
