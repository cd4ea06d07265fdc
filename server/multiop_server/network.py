"""This computer's ports and addresses."""

import errno
import ipaddress
import os
import socket

import ifaddr

from multiop_protocol import MultiopError

_EVERYWHERE = {"0.0.0.0": "127.0.0.1", "::": "::1"}


def listen_on(host: str, port: int, flag: str) -> socket.socket:
    """Return a listening socket, or say which flag to change."""
    try:
        family, _, _, _, address = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)[0]
        listener = socket.create_server(address, family=family, backlog=1024)
    except (OSError, UnicodeError) as error:
        code = getattr(error, "errno", None)
        if code == errno.EADDRINUSE:
            trouble = f"Port {port} is in use by another program. Stop it, or choose another"
        elif code == errno.EACCES:
            trouble = f"Port {port} is not open to this user. Choose another"
        else:
            reason = os.strerror(code) if code and code > 0 else "it is not an address"
            trouble, flag = (
                f"Cannot listen on {host}: {reason}. Give one of this computer's",
                "--host",
            )
        raise MultiopError(f"{trouble} with {flag}.") from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def own_address(host: str) -> str:
    """Return the address at which this computer reaches its own listener on `host`."""
    return _EVERYWHERE.get(host, host)


def public_addresses(host: str) -> list[str]:
    """Return the addresses at which others reach a listener on `host`, the likeliest first."""
    if host not in _EVERYWHERE:
        return [host]
    found = {ip.ip for card in ifaddr.get_adapters() for ip in card.ips if isinstance(ip.ip, str)}
    usable = [ip for ip in found if not is_loopback(ip)]
    usable.sort(key=lambda ip: (ip.startswith("169.254."), not ip.startswith("192.168."), ip))
    return usable or [own_address(host)]


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"
