"""The manual's examples run, and what it names exists."""

import asyncio
import json
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
import tomlkit
import typer
from jsonschema import Draft202012Validator

from multiop_server import StationFolder
from multiop_server.cli import make_app
from scripts import schema
from tests.support.logs import WFD
from tests.support.processes import STATION_KEY, program
from tests.support.stations import mqtt_client
from tests.support.waiting import PATIENCE, soon

ROOT = Path(__file__).parents[1]
PAGES = {path: path.read_text("utf-8") for path in [ROOT / "README.md", *ROOT.glob("docs/*.md")]}
COMMANDS = typer.main.get_command(make_app()).commands


def examples(page, language):
    return re.findall(f"```{language}\n(.*?)```", PAGES[ROOT / "docs" / page], re.DOTALL)


async def output_of(*command, **options):
    done = await asyncio.to_thread(
        subprocess.run, command, capture_output=True, text=True, timeout=PATIENCE, **options
    )
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


def test_every_link_leads_somewhere():
    links = [
        (path, link) for path, text in PAGES.items() for link in re.findall(r"]\((.+?)\)", text)
    ]
    assert len(links) > len(PAGES)
    for path, link in links:
        name, _, anchor = link.partition("#")
        target = (path.parent / name).resolve() if name else path
        assert target.exists(), (path, link)
        if anchor:
            headings = re.findall("^#+ (.*)", PAGES[target], re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_every_command_has_the_flags_shown():
    lines = re.findall(r"(?:^    |`|/)multiop ([a-z][^`#\n]*)", "".join(PAGES.values()), re.M)
    assert {line.split()[0] for line in lines} == COMMANDS.keys()
    for name, *words in map(str.split, lines):
        known = {flag for parameter in COMMANDS[name].params for flag in parameter.opts}
        assert {word for word in words if word.startswith("--")} <= known, (name, words)


def test_help_explains_every_parameter():
    parameters = [(name, p) for name, command in COMMANDS.items() for p in command.params]
    assert [(name, p.name) for name, p in parameters if not p.help] == []


@pytest.mark.parametrize("page", ["bridges.md", "deployment.md"])
def test_the_settings_shown_are_real(tmp_path, page):
    settings = tomlkit.parse("\n".join(examples(page, "toml"))).unwrap()
    entry = StationFolder(tmp_path).rules_for(WFD | settings).entry
    assert settings and all(getattr(entry, name) for name in settings)


async def test_the_python_example(stations, tmp_path):
    station = await stations.start(WFD, practice=True)
    (code,) = examples("protocol.md", "python")
    code = code.replace("http://localhost:7373", station.url).replace("abcd-efgh-jkmn", STATION_KEY)
    home = os.environ | {"HOME": str(tmp_path), "USERPROFILE": str(tmp_path)}
    printed = await output_of(sys.executable, "-c", code, env=home)
    assert printed.splitlines() == ["tent1 holds 40 m CW.", "ok K1ABC: 2 points."]


async def test_the_mosquitto_example(stations, broker):
    station = await stations.start(WFD, broker)
    station.pass_time(hours=1)
    name, *words = shlex.split(examples("protocol.md", "sh")[0].replace("\\\n", ""))
    ours = {
        "localhost": "127.0.0.1",
        "1883": str(station.server.broker.port),
        "abcd-efgh-jkmn": STATION_KEY,
    }
    printed = await output_of(program(name, "mosquitto-clients"), *(ours.get(w, w) for w in words))
    assert json.loads(printed) == json.loads(examples("protocol.md", "json")[0])


def test_the_schema_is_current():
    assert schema.PATH.read_text("utf-8") == schema.schema_text(), "run: python -m scripts.schema"


async def test_real_traffic_fits_the_schema(stations):
    validator = Draft202012Validator(json.loads(schema.PATH.read_text("utf-8")))
    station = await stations.start(WFD)
    listener = await stations.hold(mqtt_client(station.server.broker, "server"))
    await listener.subscribe("multiop/#")
    tent = await station.position("tent1")
    await soon(tent.claim("40m", "CW"))
    verdict = await soon(tent.log("K1ABC", band="40m", mode="CW", exchange={"class": "1H"}))
    await soon(tent.delete(verdict.id))
    wanted = {"station", "team", "score", "hello", "welcome", "claim", "claim-result"}
    wanted |= {"qso", "verdict", "update", "delete"}
    while wanted:
        message = json.loads((await soon(anext(listener.messages))).payload)
        for part in message.get("messages", [message]):
            validator.validate(part)
            wanted.discard(part["type"])
    assert not validator.is_valid({"type": "qso", "id": "no-call"})
