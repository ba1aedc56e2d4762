import json
import os
import re
import subprocess
import sys
from pathlib import Path

import netplace
import pytest

ROOT = Path(__file__).parent.parent


@pytest.fixture(autouse=True)
def no_message_names_a_flag(monkeypatch, request):
    """Fails any test in which an error or a warning, caught or not, speaks as the command line does."""
    raised = []
    for kind in (netplace.NetplaceError, netplace.NetplaceWarning):

        def record(self, *arguments, kind=kind):
            super(kind, self).__init__(*arguments)
            raised.append(self)

        monkeypatch.setattr(kind, "__init__", record)
    yield
    if not request.node.get_closest_marker("flags_as_data"):
        assert [str(message) for message in raised if re.search(r"(?<![\w-])(--[a-z*]|-q\b)", str(message))] == []


@pytest.fixture(scope="session")
def data():
    """Public files that are not part of the repository."""
    folder = Path(os.environ.get("NETPLACE_DATA", ROOT.parent / "shared" / "data"))
    if not folder.is_dir():
        pytest.skip(f"no public data at {folder}")
    return folder


@pytest.fixture
def command(tmp_path, monkeypatch):
    """Runs the installed command in a new current folder, and returns its summary."""
    monkeypatch.chdir(tmp_path)

    def run(line):
        program = Path(sys.executable).with_name("netplace")
        words = line.split() if isinstance(line, str) else line
        return json.loads(subprocess.run([program, *words, "--json"], check=True, stdout=subprocess.PIPE).stdout)

    return run


@pytest.fixture
def squares():
    """Nine squares, of which the first is not a corner of the map."""
    import geopandas
    import shapely

    cells = [(1, 1), *[(x, y) for x in range(3) for y in range(3) if (x, y) != (1, 1)]]
    table = {"code": [f"0{at}" for at in range(9)], "name": list("abcdefghi"), "population": range(1, 10)}
    return geopandas.GeoDataFrame(table, geometry=[shapely.box(x, y, x + 1, y + 1) for x, y in cells], crs="EPSG:4326")
