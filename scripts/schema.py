"""Writes docs/protocol.schema.json from the structs: python -m scripts.schema"""

import json
from pathlib import Path

from msgspec.json import schema_components

from multiop_protocol.messages import Batch
from multiop_protocol.wire import Reply, Request

PATH = Path(__file__).parents[1] / "docs" / "protocol.schema.json"


def schema_text() -> str:
    (request, reply), structs = schema_components([Request | Batch, Reply | Batch])
    for name, union in (("Request", request), ("Reply", reply)):
        structs[name] = {"anyOf": union["anyOf"]}
    head = {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "Multiop protocol, version 1",
        "description": "Made by scripts/schema.py. A position sends a Request and hears a Reply.",
        "anyOf": [{"$ref": "#/$defs/Request"}, {"$ref": "#/$defs/Reply"}],
    }
    return json.dumps(head | {"$defs": dict(sorted(structs.items()))}, indent=1) + "\n"


if __name__ == "__main__":
    PATH.write_text(schema_text(), encoding="utf-8", newline="\n")
