"""The files in compose/, run as far as that goes without Docker, and TLS."""

import configparser
import json
import os
import re
import shlex
import ssl
import subprocess
import sys

import pytest
import trustme
import typer
import yaml
from prometheus_client.parser import text_string_to_metric_families

from multiop_protocol.link import BrokerAddress, Link
from multiop_protocol.tasks import background
from multiop_server.cli import make_app
from tests.support.logs import WFD
from tests.support.processes import ALL_KEYS, COMPOSE, KEYS, LOGINS, free_port, program
from tests.support.stations import get, open_socket, request, write_station
from tests.support.waiting import soon, until

CW = {"freq_khz": 7040, "mode": "CW", "exchange": {"class": "1H", "section": "CT"}}
SERVE = typer.main.get_command(make_app()).commands["serve"]


def test_the_compose_file_names_only_what_exists():
    text = (COMPOSE / "compose.yaml").read_text()
    services = yaml.safe_load(text)["services"]
    known = {option.envvar for option in SERVE.params} | {*KEYS, "FORWARDED_ALLOW_IPS"}
    assert services["server"]["environment"].keys() <= known
    assert "CAPTAIN" not in str(services["mosquitto"])
    offered = re.findall(r"(\w+)=", (COMPOSE / "env.example").read_text())
    assert set(re.findall(r"\$\{(\w+)", text)) == set(offered)
    mounted = {v.partition(":")[0] for s in services.values() for v in s["volumes"] if v[0] == "."}
    assert [path for path in mounted if not (COMPOSE / path).exists()] in ([], ["./certs"])
    proxy = services["proxy"]["networks"]["default"]["ipv4_address"]
    assert services["server"]["environment"]["FORWARDED_ALLOW_IPS"] == proxy


def test_the_images_health_check_tells_up_from_down(processes, tmp_path):
    server = processes.serve(write_station(tmp_path / "station", WFD))
    line = re.search(r"HEALTHCHECK .* CMD (.*)", (COMPOSE / "Dockerfile").read_text())[1]
    command = [sys.executable, *json.loads(line.replace("7373", str(server.port)))[1:]]
    assert subprocess.run(command, capture_output=True, timeout=30).returncode == 0
    server.kill()
    assert subprocess.run(command, capture_output=True, timeout=30).returncode == 1


def test_the_systemd_unit_gives_a_real_command():
    unit = configparser.ConfigParser()
    unit.read(COMPOSE / "multiop.service")
    _, command, *arguments = shlex.split(unit["Service"]["ExecStart"])
    assert command == SERVE.name
    folder = SERVE.make_context(command, arguments).params["folder"]
    assert str(folder).replace(os.sep, "/") == f"/var/lib/{unit['Service']['StateDirectory']}"


@pytest.fixture
def behind_tls(processes, tmp_path):
    """The whole of compose.yaml: the server, Mosquitto, and nginx in front of both."""
    authority = trustme.CA()
    authority.cert_pem.write_to_path(tmp_path / "ca.pem")
    issued = authority.issue_cert("127.0.0.1")
    issued.cert_chain_pems[0].write_to_path(tmp_path / "fullchain.pem")
    issued.private_key_pem.write_to_path(tmp_path / "privkey.pem")
    broker, https, mqtts = processes.mosquitto(), free_port(), free_port()
    public = {
        "MULTIOP_PUBLIC_URL": f"https://127.0.0.1:{https}",
        "MULTIOP_PUBLIC_BROKER": f"mqtts://127.0.0.1:{mqtts}",
    }
    folder = write_station(tmp_path / "station", WFD | {"practice": True})
    server = processes.serve(folder, broker.url, environment=public)
    assert f"https://127.0.0.1:{https}/log#" in server.output
    config = (COMPOSE / "nginx.conf").read_text()
    for theirs, ours in {
        "listen 443": f"listen 127.0.0.1:{https}",
        "listen 8883": f"listen 127.0.0.1:{mqtts}",
        "server:7373": f"127.0.0.1:{server.port}",
        "mosquitto:1883": f"127.0.0.1:{broker.port}",
        "/certs": str(tmp_path),
    }.items():
        config = config.replace(theirs, ours)
    (tmp_path / "nginx.conf").write_text(config)
    alone = f"daemon off; master_process off; pid {tmp_path}/nginx.pid;"
    modules = "include /etc/nginx/modules-enabled/*.conf;"
    nginx = program("nginx", "libnginx-mod-stream")
    flags = "-e", "stderr", "-c", tmp_path / "nginx.conf", "-g", alone + modules
    processes.start(nginx, *flags, port=mqtts)
    return *public.values(), tmp_path / "ca.pem"


async def test_a_far_site_logs_and_mirrors_over_tls(behind_tls, stations, processes, monkeypatch):
    url, broker, authority = behind_tls
    monkeypatch.setenv("MULTIOP_CA_FILE", str(authority))
    far = await stations.position(url, "far")
    await soon(far.synced())
    many = far.submit([far.qso(f"K{number}A", **CW) for number in range(2000)])
    assert (await soon(many[-1])).seq == 2000
    mirror = processes.web("mirror", "--broker", broker, "--host", "127.0.0.1")

    async def mirrored():
        return [row["qsos"] for row in await get(f"{mirror.url}/api/club")] == [2000]

    await until(mirrored)
    trusting = ssl.create_default_context(cafile=authority)
    async with open_socket(url, "/ws", ssl=trusting, origin=url) as socket:
        assert json.loads(await soon(socket.recv()))["type"] == "snapshot"
    setup = await get(f"{url}/api/setup", ALL_KEYS["captain"])
    assert setup["join_link"].startswith(f"{url}/log#")


async def test_a_certificate_is_checked(behind_tls, stations, monkeypatch):
    url, broker, authority = behind_tls

    async def first_event(address):
        address = BrokerAddress.parse(address.replace("//", f"//mirror:{LOGINS['mirror']}@"))
        link = Link(address, ["multiop/v1/+/score"])
        async with background(link.run()):
            return await soon(link.events.get())

    assert "certificate" in (await stations.position(url, "far")).trouble
    assert "certificate verify failed" in (await first_event(broker)).cause
    monkeypatch.setenv("MULTIOP_CA_FILE", str(authority))
    assert "mismatch" in (await first_event(broker.replace("127.0.0.1", "localhost"))).cause


async def test_metrics(stations, tmp_path):
    station = await stations.start(WFD, backup={"folder": str(tmp_path)})
    tent = await station.position("tent1")
    for _ in range(2):
        await soon(tent.log("K1ABC", **CW))

    async def readings():
        text = (await request("GET", f"{station.url}/metrics")).text
        samples = (s for family in text_string_to_metric_families(text) for s in family.samples)
        found = {(s.name, s.labels.get("status", "")): s.value for s in samples}
        settled = found.get(("multiop_qsos", "dupe")) and found["multiop_positions", ""]
        return settled and ("multiop_backup_time_seconds", "") in found and found

    found = await until(readings)
    assert found["multiop_qsos", "ok"] == found["multiop_storage_up", ""] == 1
    assert found["multiop_journal_records", ""] == 2
    assert found["multiop_score", ""] == (await station.score())["score"] > 0
