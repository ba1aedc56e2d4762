import http.server
import json
import os
import re
import subprocess
import sys
import threading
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


class Mirror(http.server.BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(self.path[1:])
        content = self.server.files.get(self.path[1:])
        self.send_response(404 if content is None else 200)
        self.end_headers()
        self.wfile.write(content or b"")

    def log_message(self, *_):
        pass


@pytest.fixture(scope="session")
def server():
    with http.server.HTTPServer(("127.0.0.1", 0), Mirror) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture(autouse=True)
def mirror(server, monkeypatch, tmp_path):
    """No test may try the real addresses of the datasets. This server has only what a test gives it."""
    server.files, server.requests = {}, []
    monkeypatch.setenv("NETPLACE_DATASETS_URL", f"http://127.0.0.1:{server.server_port}")
    monkeypatch.setenv("NETPLACE_DATASETS_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    return server


@pytest.fixture
def published(mirror, data):
    """The mirror, with the true files."""
    files = [*(data / "published").glob("*.txt"), data / "places/geojson-counties-fips.json"]
    mirror.files = {file.name: file.read_bytes() for file in files}
    return mirror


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
