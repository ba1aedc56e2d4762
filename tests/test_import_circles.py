"""The check that CI runs on the source tree, here on small trees."""

import subprocess
import sys
from pathlib import Path

import pytest

SCRIPT = Path(__file__).parent.parent / "scripts" / "import_circles.py"
RUST, PYTHON = "crates/one/src", "python/one"


def check(root, folder, files):
    for name, text in files.items():
        (root / folder / name).parent.mkdir(parents=True, exist_ok=True)
        (root / folder / name).write_text(text)
    return subprocess.run([sys.executable, SCRIPT, root], capture_output=True, text=True)


@pytest.mark.parametrize(
    ("folder", "files"),
    [
        (RUST, {"a.rs": "use crate::b::B;", "b.rs": "fn f() { super::c::g() }", "c.rs": "use crate::{x, a::{self}};"}),
        (RUST, {"lib.rs": "pub use a::A; pub use b::Old as B;", "a.rs": "use crate::B;", "b.rs": "use crate::A;"}),
        (RUST, {"a/x.rs": "use crate::b::y::Y;", "b/z.rs": "use crate::a::w::W;", "a/w.rs": "", "b/y.rs": ""}),
        (PYTHON, {"a.py": "from . import b", "b.py": "def f():\n    import one.a"}),
        (PYTHON, {"__init__.py": "from .a import A", "a.py": "from .b import B", "b.py": "from one import A"}),
    ],
)
def test_a_circle_is_found(tmp_path, folder, files):
    done = check(tmp_path, folder, files)
    assert (done.returncode, done.stdout.count("in a circle"), done.stderr) == (1, 1, "")


@pytest.mark.parametrize(
    ("folder", "files"),
    [
        (RUST, {"a/mod.rs": "use child::C;", "a/child.rs": "use super::Parent;"}),
        (RUST, {"a.rs": "use crate::b::B;", "b.rs": '/// [`crate::a::A`]\nconst S: &str = "crate::a";'}),
        (RUST, {"a.rs": "use crate::b::B;", "b.rs": "#[cfg(test)]\nmod tests {\n    use crate::a::A;\n}"}),
        (PYTHON, {"__init__.py": "from .a import A", "a.py": "from . import VERSION, b", "b.py": "import a"}),
    ],
)
def test_what_is_no_circle_passes(tmp_path, folder, files):
    assert check(tmp_path, folder, files).returncode == 0
