"""Finds the binary: the one named by SPOTREPLAY_BIN, or else the release build."""

import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def binary() -> Path:
    root = Path(__file__).resolve().parents[2]
    target = root / os.environ.get("CARGO_TARGET_DIR", "target")
    path = Path(os.environ.get("SPOTREPLAY_BIN", target / "release" / "spotreplay"))
    assert path.is_file(), f"{path} is missing: run `cargo build --release` first"
    return path.resolve()
