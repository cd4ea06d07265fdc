"""Writing a file so that a power cut leaves the old one or the new one, never half of each."""

import os
from pathlib import Path

from multiop_protocol import MultiopError


def write_atomically(path: Path, data: bytes, *, private: bool = False) -> None:
    partial = path.with_name(f".{path.name}.partial")
    flags = os.O_WRONLY | os.O_CREAT | os.O_TRUNC | getattr(os, "O_BINARY", 0)
    try:
        with os.fdopen(os.open(partial, flags, 0o600 if private else 0o666), "wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    except OSError as error:
        if partial.is_file():
            partial.unlink()
        raise MultiopError(f"{path} cannot be written: {error.strerror}.") from None
