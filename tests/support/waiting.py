import asyncio
import inspect
import os

PATIENCE = float(os.environ.get("TEST_PATIENCE", "60"))


async def until(condition, patience=PATIENCE):
    """Wait for a condition, which may be async, and return its first true value."""
    async with asyncio.timeout(patience):
        while True:
            result = condition()
            if result := (await result if inspect.isawaitable(result) else result):
                return result
            await asyncio.sleep(0.02)


async def soon(awaitable, patience=PATIENCE):
    return await asyncio.wait_for(awaitable, patience)
