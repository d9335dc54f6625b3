"""The columns that schemas/ documents."""

import json
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def documented(table):
    return json.loads((ROOT / "schemas" / f"{table}.json").read_text())["columns"]
