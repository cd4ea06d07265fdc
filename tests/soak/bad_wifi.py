"""A TCP relay on loopback whose connections can be cut and stalled."""

import asyncio
from contextlib import asynccontextmanager, suppress
from dataclasses import dataclass

from tests.support.waiting import until


@dataclass(eq=False)
class Connection:
    writers: tuple
    stalled_until: float = 0

    def cut(self):
        for writer in self.writers:
            writer.transport.abort()

    def stall(self, seconds):
        self.stalled_until = asyncio.get_running_loop().time() + seconds

    async def carry(self, reader, writer):
        with suppress(OSError):
            while data := await reader.read(65536):
                while asyncio.get_running_loop().time() < self.stalled_until:  # noqa: ASYNC110
                    await asyncio.sleep(0.05)
                writer.write(data)
                await writer.drain()
        self.cut()


@asynccontextmanager
async def bad_wifi(port, target_port):
    """Yield the list of open connections."""
    connections = []

    async def accept(reader, writer):
        try:
            far_reader, far_writer = await asyncio.open_connection("127.0.0.1", target_port)
        except OSError:
            writer.transport.abort()
            return
        connections.append(connection := Connection((writer, far_writer)))
        await asyncio.gather(
            connection.carry(reader, far_writer), connection.carry(far_reader, writer)
        )
        connections.remove(connection)

    async with await asyncio.start_server(accept, "127.0.0.1", port) as relay:
        try:
            yield connections
        finally:
            relay.close()
            for connection in connections:
                connection.stall(0)
                connection.cut()
            await until(lambda: not connections)
