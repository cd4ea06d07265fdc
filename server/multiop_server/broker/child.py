"""The embedded broker's process. It says "ready", and ends when its parent closes its input.

It is run as a script, so that it carries none of the server's imports.
"""

import logging
import os
import socket
import sys
import threading
import time
from collections.abc import Callable
from importlib.util import find_spec, module_from_spec


def main(config: str, port: int) -> None:
    logging.disable(logging.CRITICAL)  # rumqttd logs every packet as an error.
    broker = _load_broker(config)
    threading.Thread(target=_run, args=(broker,), daemon=True).start()
    for _ in range(500):
        if _disable_nagle(port):
            print("ready", flush=True)
            sys.stdin.buffer.read()
            break
        time.sleep(0.02)
    os._exit(0)


def _load_broker(config: str) -> Callable[[], None]:
    """Import the compiled part alone. The package's own imports would take 10 MB."""
    package = find_spec("iotcore")
    assert package is not None
    sys.modules["iotcore"] = module_from_spec(package)
    from iotcore.iotcore import IotCoreBroker

    return IotCoreBroker(config_path=config).run_forever


def _run(broker: Callable[[], None]) -> None:
    try:
        broker()
    finally:
        os._exit(1)


def _disable_nagle(port: int) -> bool:
    """Set TCP_NODELAY on the listener, for which rumqttd has no setting. Connections inherit it."""
    for handle in range(4, 8192, 4) if os.name == "nt" else range(3, 256):
        try:
            found = socket.socket(fileno=handle)
        except OSError:
            continue
        try:
            address = found.getsockname()
            if isinstance(address, tuple) and address[1] == port:
                found.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                return True
        except OSError:
            pass
        finally:
            found.detach()
    return False


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]))
