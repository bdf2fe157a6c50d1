import json

import pytest


@pytest.fixture
def cost_and_notes(penstock, tmp_path):
    def solve(*arguments):
        schedule = tmp_path / "schedule.json"
        options = ["--threads", 1, "--gap", 1e-6, "--schedule", schedule]
        notes = penstock("solve", *arguments, *options).stderr
        return json.loads(schedule.read_text())["cost"], notes

    return solve


@pytest.fixture
def converted(penstock, tmp_path):
    def convert(*arguments):
        penstock("convert", arguments[0], tmp_path / "converted.json", *arguments[1:])
        return json.loads((tmp_path / "converted.json").read_text())

    return convert
