"""The system's Chromium, driven by Playwright."""

import os
import shutil

import pytest
from playwright.async_api import async_playwright, expect

LAN_NAME = "station.test"
"""Not localhost, so that pages get no more than they would over plain HTTP on a LAN."""

FLAGS = [
    f"--host-resolver-rules=MAP {LAN_NAME} 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    "--no-proxy-server",
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
]

expect.set_options(timeout=30_000)


def find_chromium():
    names = os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome"
    return next(filter(None, map(shutil.which, names)), None)


def on_lan(url):
    return url.replace("127.0.0.1", LAN_NAME)


class Browser:
    """Every console error and every request to another host ends up in `problems`."""

    async def start(self, stack):
        path = find_chromium() or pytest.skip("Install chromium, or name it in CHROMIUM.")
        playwright = await stack.enter_async_context(async_playwright())
        self._chromium = await playwright.chromium.launch(executable_path=path, args=FLAGS)
        stack.push_async_callback(self._chromium.close)
        self.problems = []
        self.tolerated = []

    async def device(self, width=1440, height=900, **options):
        device = await self._chromium.new_context(
            viewport={"width": width, "height": height}, **options
        )
        device.on("weberror", lambda error: self.problems.append(str(error.error)))
        device.on("console", self._logged)
        device.on("request", self._requested)
        return device

    async def open(self, url, device=None, **options):
        page = await (device or await self.device(**options)).new_page()
        await page.goto(on_lan(url))
        return page

    def expect_outage(self):
        """Chromium itself logs each connection that fails."""
        self.tolerated += ["WebSocket connection to", "net::ERR_"]

    def _logged(self, message):
        if message.type == "error" and not any(text in message.text for text in self.tolerated):
            self.problems.append(message.text)

    def _requested(self, request):
        if not request.url.startswith((f"http://{LAN_NAME}:", "blob:", "data:", "file:")):
            self.problems.append(f"requested {request.url}")
