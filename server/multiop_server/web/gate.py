"""Who may do what."""

import secrets
from enum import IntEnum

from starlette.exceptions import HTTPException
from starlette.requests import HTTPConnection

from multiop_server.keys import Keys


class Role(IntEnum):
    STATION = 1
    CAPTAIN = 2


class Gate:
    def __init__(self, keys: Keys) -> None:
        self._keys = keys

    def admit(self, connection: HTTPConnection, role: Role, key: str | None = None) -> None:
        """Raise HTTPException unless the key, by default the bearer token, is good for a role."""
        if key is None:
            key = connection.headers.get("authorization", "").partition(" ")[2]
        given = key.encode(errors="replace")
        is_captain = secrets.compare_digest(given, self._keys.captain.encode())
        is_station = secrets.compare_digest(given, self._keys.station.encode())
        if not (is_captain or (is_station and role is Role.STATION)):
            raise HTTPException(
                403 if is_station else 401, f"That is not the {role.name.lower()} key."
            )
