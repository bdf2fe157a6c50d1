"""What version 1.0 offered and wrote keeps working. The files in this folder are its own output."""

import hashlib
import json
import re
from pathlib import Path

import h5py
import numpy as np
import pytest

HERE = Path(__file__).parent
COMMANDS = json.loads((HERE / "commands.json").read_text())


def contents(path):
    """Type and shape of every array and attribute, by path. The number of iterations may change."""
    found = {}

    def note(name, item):
        if isinstance(item, h5py.Dataset):
            found[name] = (item.dtype, item.ndim if name.startswith("history") else item.shape)
        else:
            found.update({f"{name}@{key}": type(value) for key, value in item.attrs.items()})

    with h5py.File(path) as file:
        note("", file)
        file.visititems(note)
    return found


def test_every_flag_is_still_offered(penstock):
    for command, flags in COMMANDS["flags"].items():
        offered = re.findall(r"(?<![\w-])--?[a-z][\w-]*", penstock(command, "--help").stdout)
        assert set(flags.split()) <= set(offered), command


@pytest.mark.parametrize(("flags", "digest"), COMMANDS["sha256 of generated JSON"].items())
def test_the_same_flags_generate_the_same_bytes(penstock, tmp_path, flags, digest):
    penstock("generate", *flags.split(), "-o", tmp_path / "case.json")
    assert hashlib.sha256((tmp_path / "case.json").read_bytes()).hexdigest() == digest


def test_its_files_open_whole(penstock, tmp_path):
    penstock("convert", HERE / "result.h5", tmp_path / "case.json")
    assert (tmp_path / "case.json").read_bytes() == (HERE / "case.json").read_bytes()
    penstock("check", HERE / "case.json", HERE / "schedule.json")
    penstock("check", HERE / "result.h5")
    penstock("report", HERE / "result.h5", "-o", tmp_path / "page.html")
    penstock("export", HERE / "result.h5", "-o", tmp_path / "schedule.csv")


def test_outputs_keep_every_key_and_their_version(penstock, tmp_path):
    result, schedule = tmp_path / "result.h5", tmp_path / "schedule.json"
    penstock("solve", HERE / "case.json", "-o", result, "--schedule", schedule)
    then, now = contents(HERE / "result.h5"), contents(result)
    assert {key: now.get(key) for key in then} == then
    with h5py.File(result) as file:
        assert file.attrs["format_version"] == file["case"].attrs["format_version"] == 1

    def shapes(value):
        if isinstance(value, dict):
            return {key: shapes(inner) for key, inner in value.items()}
        return np.shape(value)

    then, now = (json.loads(path.read_text()) for path in (HERE / "schedule.json", schedule))
    assert now["format_version"] == 1
    assert shapes({key: now.get(key) for key in then}) == shapes(then)
