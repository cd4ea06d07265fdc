"""The keys of a station: made at its first start, and kept in its folder."""

import os
import secrets
from collections.abc import Collection
from pathlib import Path

import tomlkit
from msgspec import Struct, structs

from multiop_contests.toml_files import convert, read_toml
from multiop_protocol import MultiopError
from multiop_protocol.text import listed
from multiop_server.storage.atomic_write import write_atomically

# No 0 and o, or 1, l and i: a key is read aloud across a tent.
_LETTERS = "abcdefghjkmnpqrstuvwxyz23456789"
_GROUPS = {"station": 3, "captain": 4, "server": 6, "mirror": 6}


class Keys(Struct, frozen=True, forbid_unknown_fields=True):
    station: str
    """Lets a position log, edit, claim and chat. It is the broker's password for user `station`."""
    captain: str
    """Changes settings, frees slots and downloads the entry. It never travels over MQTT."""
    server: str
    mirror: str

    def __repr__(self) -> str:
        return "Keys(...)"

    @property
    def broker_logins(self) -> dict[str, str]:
        return {"station": self.station, "server": self.server, "mirror": self.mirror}


def load_keys(path: Path, renew: Collection[str] = ()) -> Keys:
    """Return a file's keys, making any it lacks or to `renew`. MULTIOP_<NAME>_KEY sets one."""
    stored = read_toml(path) if path.exists() else {}
    wanted = dict(stored)
    for name, groups in _GROUPS.items():
        variable = f"MULTIOP_{name.upper()}_KEY"
        if given := os.environ.get(variable):
            if name in renew:
                raise MultiopError(f"{variable} sets the {name} key. Change it there.")
            wanted[name] = given
        elif name in renew or name not in stored:
            wanted[name] = _new_key(groups)
    try:
        keys = convert(wanted, Keys)
    except MultiopError as error:
        raise MultiopError(f"{path}: {error}") from None
    for name, key in structs.asdict(keys).items():
        if not key:
            raise MultiopError(f"{path}: the {name} key is empty. Remove its line for a new one.")
        if not (key.isascii() and key.isprintable() and key == key.strip()):
            raise MultiopError(f"The {name} key must be plain ASCII, with no space at either end.")
    if len(set(structs.astuple(keys))) < len(_GROUPS):
        raise MultiopError(f"The {listed(_GROUPS, 'and')} keys must all differ.")
    if wanted != stored:
        note = "# Keep this file private. To change a key: multiop keys --new NAME\n"
        write_atomically(path, (note + tomlkit.dumps(wanted)).encode(), private=True)
    return keys


def _new_key(groups: int) -> str:
    return "-".join("".join(secrets.choice(_LETTERS) for _ in range(4)) for _ in range(groups))
