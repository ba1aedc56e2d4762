"""Each option of each command changes the result, or is refused, or gets a notice that it has no effect.

The flags come from the parser, hidden ones too, so a new flag fails here until it has a value in `VALUES`.
"""

import json
import re
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import netplace
import numpy as np
import pandas as pd
import pytest
from netplace import _native

FILES = Path(__file__).parent / "released" / "files"
TAKES_VALUE = _native.flags()
"""For each flag of any command, whether it takes a value."""

NO_RESULT = {
    "--threads": "no table depends on the number of threads",
    "--max-memory": "it is a limit",
    "--scratch": "it is where ties wait on disk",
    "--out-of-core": "the disk gives the same tables as memory",
    "--strict": "it turns warnings into errors",
    "--force": "it allows a result to be replaced",
    "--out": "it says where the result goes",
    "--raw-labels": "it changes only how labels that look like formulas are written",
    "--json": "it changes how the summary is printed",
    "--quiet": "it prints less",
    "--help": "it runs nothing",
}
"""Options that change no result by design. Each has a test of its own effect below."""
SHORT = {"-o": "--out", "-q": "--q", "-h": "--help"}

READING = {
    "format": "pajek",
    "columns": "no,such",
    "header": "no",
    "encoding": "utf-16",
    "delimiter": "|",
    "decimal": "x",
    "sheet": "no-such",
}
"""Each is wrong for the files here, so a reader that follows it fails or reads something else."""

VALUES = {
    "--assignment": "other_homes.csv",
    "--attractiveness": "degree",
    "--beta": "0.3",
    "--between-places": "0.1",
    "--border-weight": "length",
    "--closure": "lognormal",
    "--contiguity": "rook",
    "--cordon-around": "04",
    "--cordon-from": "1",
    "--cordon-until": "0.1",
    "--export": "geojson",
    "--first-cases": "3",
    "--format": "parquet",
    "--gamma": "0.5",
    "--households": "home",
    "--immune": "vaccinated",
    "--known": "some_homes.csv",
    "--latent": "2",
    "--like": "gravity:exponent=3",
    "--merge-by": "half",
    "--min-ties": "500",
    "--nearest": "1",
    "--network": "ba:n=200,m=1,seed=1",
    "--nodes": "more_people.csv",
    "--outbreak-share": "0.99",
    "--period": "0.37",
    "--place-id": "name",
    "--places": "moved_places.csv",
    "--q": "0.1",
    "--r0": "1.5",
    "--radius": "2",
    "--regions": "half",
    "--run": "1",
    "--runs": "4",
    "--samples": "7",
    "--seed": "2",
    "--smooth": "yes",
    "--sources": "degree",
    "--start-node": "ann",
    "--start-place": "04",
    "--strata": "age",
    "--sweeps": "0",
    "--theory": "degree",
    "--tie-weight": "count",
    "--ties": "other_ties.csv",
    "--ties-total": "5000",
    "--tolerance": "200000",
    "--unmatched": "drop",
}
"""A value for each flag that takes one, other than its default and than any in `CALLS`."""

PLACED = {
    "-q": "friends.csv areas.geojson --q 0.5",
    "-q 1": "friends.csv borders.csv --q 1",
    "law": "friends.csv areas.geojson --like rank --sweeps 3",
    "law on hops": "friends.csv borders.csv --like rank --sweeps 3",
    "walk": "friends.csv borders.csv --like walk:q=0.3,local=0.9 --sweeps 3",
    "file": "friends.csv areas.geojson --like observed.csv --known few_homes.csv --sweeps 3",
    "generators": "er:n=60,k=4 voronoi:n=6 --q 0.5",
}
DISEASE = "--beta 1 --gamma 1 --runs 3"
CALLS = [
    *[f"embed {inputs}" for inputs in PLACED.values()],
    "embed friends.csv borders.csv --q 0.5 --places places.csv --nodes people.csv --runs 3 --format parquet",
    "embed friends.csv areas.geojson --like rank --sweeps 3 --nodes people.csv",
    "embed friends.graphml towns.csv --like rank --sweeps 3",
    "embed friends.parquet matrix.csv --q 0.5",
    "embed config:degrees=degrees.csv borders.gal --q 0.5",
    *[f"compare {PLACED[way]} --ties observed.csv --runs 3" for way in ("-q", "law", "file")],
    *[f"spread {PLACED[way]} {DISEASE}" for way in ("-q", "law on hops", "file")],
    f"spread friends.csv areas.geojson --assignment homes.csv {DISEASE} --between-places 0.5",
    "spread friends.csv borders.csv --assignment homes.csv --r0 1.1 --gamma 1 --runs 3",
    "expect friends.csv borders.csv --q 0.5 --samples 5 --radius 3",
    "expect moments:n=1000,k=10,k2=130 areas.geojson --q 0.5 --theory paper",
    "expect config:degrees=degrees.csv grid:rows=2,cols=3 --q 0.5 --theory paper",
    "sweep friends.csv areas.geojson --q 0.5 --runs 3",
    "calibrate friends.csv areas.geojson --q 0.5",
    "fit areas.geojson --ties observed.csv",
    "fit borders.csv --assignment homes.csv --network friends.csv",
    "reproduce --runs 2",
    *[f"inspect {file}" for file in ("friends.csv", "areas.geojson", "places.csv", "observed.csv", "er:n=60,k=4")],
    "generate er:n=60,k=4",
    "generate er:n=60,k=4,seed=5",
]

FOLLOWED = {
    # This table has too little noise for smoothing to move anybody.
    "--smooth": "--like observed.csv",
    # These tables name no stray place, and these maps have no island.
    "--unmatched": r"--(places|ties|known|assignment) ",
    "--link-islands": r"voronoi:|grid:",
    # Someone without ties or a home adds nothing to a table of ties, and a header read as a tie adds two such people.
    "--nodes": r"^compare .*--q |^fit .*--assignment",
    "--a-header": r"^fit .*--assignment",
    # With given homes and polygons, the table adds only names and columns.
    "--places": r"^spread .*geojson --assignment",
    # The properties of the shapes are read with that mark, but `inspect` shows none of their numbers.
    "--decimal": r"^inspect .*geojson",
}
"""For some flags, the calls in which netplace follows the flag, but the data leave it nothing to change."""

# Starting Python for each of some thousand calls would take many minutes.
SERVER = """
import json, sys
from netplace import _native
for line in sys.stdin:
    print("\\nexit", _native.main(["netplace", *json.loads(line)]), flush=True)
"""


@dataclass
class Answer:
    code: int
    printed: str
    result: object = None
    unused: frozenset = frozenset()
    """The flags that were said to have no effect."""


class Desk:
    """A folder of inputs, and a process that runs command lines in it."""

    def __init__(self, folder, server):
        self.folder, self.server = folder, server

    def run(self, *words):
        print(json.dumps(words), file=self.server.stdin, flush=True)
        lines = []
        for line in self.server.stdout:
            if line.startswith("exit "):
                return Answer(int(line.split()[1]), "".join(lines).strip())
            lines.append(line)
        raise AssertionError(f"{words} ended the process: {lines}")

    def answer(self, call, options):
        """The result is the files that the call writes, without its record, or the summary if it writes none."""
        out = self.folder / "out"
        shutil.rmtree(out, ignore_errors=True)
        command, *inputs = call
        destination = {"inspect": [], "generate": ["--out", "out/made.csv"]}.get(command, ["--out", "out"])
        flags = [word for flag, value in options.items() for word in (flag, value) if word is not None]
        answer = self.run(command, *inputs, *flags, *destination, "--json", "--quiet")
        assert answer.code in (0, 1, 2), answer.printed
        if answer.code == 0:
            summary = json.loads(answer.printed)
            answer.unused = frozenset(text.split()[0] for text in summary["notices"] if " has no effect" in text)
            files = {file.name: file.read_bytes() for file in out.glob("*.*") if file.name != "run.json"}
            answer.result = files or {key: summary[key] for key in summary.keys() - {"notices", "warnings", "seed"}}
        return answer


def write_inputs(folder):
    """Each table is such that an option that reads it has something to change."""
    shutil.copytree(FILES, folder, dirs_exist_ok=True)
    read = {name: pd.read_csv(FILES / f"{name}.csv", dtype=str) for name in ("friends", "homes", "observed", "places")}
    pd.concat([read["friends"], read["friends"][::2]]).to_csv(folder / "friends.csv", index=False)
    read["friends"].to_parquet(folder / "friends.parquet")
    homes, observed = read["homes"], read["observed"]
    homes[:4].to_csv(folder / "few_homes.csv", index=False)
    homes[4:16].to_csv(folder / "some_homes.csv", index=False)
    homes.assign(place=homes.place[::-1].to_numpy()).to_csv(folder / "other_homes.csv", index=False)
    observed.assign(ties=observed.ties[::-1].to_numpy()).to_csv(folder / "other_ties.csv", index=False)
    moved = read["places"].assign(population=[9, 1, 2, 8, 3, 7], lat=[1, 2, 4, 8, 16, 32], lon=[5, 3, 1, 2, 4, 6])
    moved.to_csv(folder / "moved_places.csv", index=False)
    (folder / "matrix.csv").write_text(",a,b,c\na,0,1,0\nb,1,0,5\nc,0,5,0\n")
    people = pd.read_csv(FILES / "people.csv")
    people.assign(age=30 + people.index % 2, home=people.index // 2).to_csv(folder / "people.csv", index=False)
    (folder / "more_people.csv").write_text((FILES / "people.csv").read_text("utf-8") + "extra\n", "utf-8")

    # The last area becomes an island.
    areas = json.loads((FILES / "areas.geojson").read_text())
    for at, area in enumerate(areas["features"]):
        area["properties"] |= {"half": "ab"[at % 2], "vaccinated": 0.3, "30": at, "31": 9 - at}
    for corner in areas["features"][-1]["geometry"]["coordinates"][0]:
        corner[1] += 1.5
    (folder / "areas.geojson").write_text(json.dumps(areas))


@pytest.fixture(scope="module")
def desk(tmp_path_factory):
    folder = tmp_path_factory.mktemp("options")
    write_inputs(folder)
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    with subprocess.Popen([sys.executable, "-c", SERVER], cwd=folder, encoding="utf-8", **pipes) as server:
        yield Desk(folder, server)


@pytest.fixture(scope="module")
def flags(desk):
    """The long flags of each command. The script of completions has the hidden ones, which --help has not."""
    script = desk.run("completions", "bash").printed
    listed = dict(re.findall(r'_([a-z]+)\)\s+opts="(.*--seed.*)"', script))
    return {command: re.findall(r"--[\w-]+", words) for command, words in listed.items()}


def parse(line):
    """The command with its inputs, and its options."""
    call, *options = line.split(" --")
    return call.split(), dict(f"--{option}".split() for option in options)


def is_for_reading(flag, command):
    return flag.rpartition("-")[2] in READING and (command == "inspect" or flag != "--format")


def toggled(options, flag, command):
    if not TAKES_VALUE[flag]:
        return (
            {key: value for key, value in options.items() if key != flag}
            if flag in options
            else {**options, flag: None}
        )
    return {**options, flag: READING[flag.rpartition("-")[2]] if is_for_reading(flag, command) else VALUES[flag]}


def test_every_command_and_flag_has_a_case(flags):
    assert {line.split()[0] for line in CALLS} == flags.keys() == set(_native.commands()) - {"completions"}
    assert set().union(*flags.values()) == TAKES_VALUE.keys() - SHORT.keys()
    assert {flag for flag in TAKES_VALUE if not flag.startswith("--")} == SHORT.keys()
    for command, own in flags.items():
        with_values = {flag for flag in own if TAKES_VALUE[flag] and not is_for_reading(flag, command)}
        assert with_values - VALUES.keys() - NO_RESULT.keys() == set()


@pytest.mark.parametrize("line", CALLS)
def test_an_option_changes_the_result_or_is_refused_or_warned_of(desk, flags, line):
    call, options = parse(line)
    own = [flag for flag in flags[call[0]] if flag not in NO_RESULT]
    options |= {"--seed": "1", "--threads": "1"} | ({"--no-report": None} if "--no-report" in own else {})
    plain = desk.answer(call, options)
    assert plain.code == 0, plain.printed
    assert plain.unused <= {"--seed"}

    faults = {}
    for flag in own:
        changed = toggled(options, flag, call[0])
        if changed == options:
            continue
        answer = desk.answer(call, changed)
        is_same = answer.code == 0 and answer.result == plain.result
        if is_same and flag not in answer.unused and not re.search(FOLLOWED.get(flag, "^$"), line):
            faults[flag] = "does nothing in silence"
        elif flag in answer.unused and not is_same:
            faults[flag] = "is said to have no effect, but has one"
    assert not faults, "; ".join(f"{flag} {fault}" for flag, fault in faults.items())


def test_every_option_changes_the_result_of_some_call(desk, flags):
    """The test above would pass an option that is always refused."""
    idle = {
        flag for command, own in flags.items() for flag in own if not is_for_reading(flag, command)
    } - NO_RESULT.keys()
    for line in CALLS:
        call, options = parse(line)
        options |= {"--seed": "1", "--threads": "1"} | (
            {"--no-report": None} if "--no-report" in flags[call[0]] else {}
        )
        plain = desk.answer(call, options)
        idle -= options.keys() - VALUES.keys()
        for flag in idle.intersection(flags[call[0]]):
            answer = desk.answer(call, toggled(options, flag, call[0]))
            if answer.code == 0 and answer.result != plain.result:
                idle.remove(flag)
    # These need more than the calls have. The first two are tested below, and the last in outputs/test_shared.py.
    assert idle == {"--redraw", "--unmatched", "--smooth"}


def test_redraw_changes_an_ensemble(desk):
    call = ["embed", "er:n=60,k=4", "ring:n=3", "-q", "1", "--runs", "3", "--seed", "1", "--no-report"]
    fixed, redrawn = desk.answer(call, {}), desk.answer(call, {"--redraw": None})
    assert (redrawn.code, redrawn.unused) == (0, set())
    assert redrawn.result != fixed.result


@pytest.mark.parametrize(
    ("call", "table"),
    [
        ("embed friends.csv borders.csv --q 0.5 --places", "places.csv"),
        ("embed friends.csv borders.csv --like", "observed.csv"),
        ("embed friends.csv borders.csv --like rank --known", "few_homes.csv"),
        ("compare friends.csv borders.csv --q 0.5 --runs 3 --ties", "observed.csv"),
        (f"spread friends.csv borders.csv {DISEASE} --assignment", "homes.csv"),
    ],
)
def test_unmatched_drops_a_stray_place_of_any_table(desk, call, table):
    rows = pd.read_csv(desk.folder / table, dtype=str)
    pd.concat([rows, rows[:1].replace({"01": "99", "03": "99", "Ash": "Yew"})]).to_csv(
        desk.folder / "stray.csv", index=False
    )
    words = [*call.split(), "stray.csv", "--no-report"]
    assert desk.answer(words, {}).code == 1
    dropped = desk.answer(words, {"--unmatched": "drop"})
    assert (dropped.code, dropped.unused) == (0, set())


def embed(desk, *more):
    shutil.rmtree(desk.folder / "out", ignore_errors=True)
    return desk.run("embed", "friends.csv", "borders.csv", "--no-report", "--out", "out", *more)


@pytest.mark.parametrize(
    ("flag", "more", "code", "words"),
    [
        ("--threads", "--threads 0", 2, "--threads"),
        ("--max-memory", "--max-memory 1K", 1, "memory"),
        ("--scratch", "--scratch nowhere", 2, "is not a folder"),
        ("--out-of-core", "--out-of-core", 0, "the ties were kept on disk"),
        ("--strict", "--strict --a-sheet 1", 1, "--a-sheet has no effect"),
        ("--json", "--json", 0, '"within_share":'),
        ("--help", "--help", 0, "Usage:"),
    ],
)
def test_an_option_that_changes_no_result_has_its_own_effect(desk, flag, more, code, words):
    assert flag in NO_RESULT
    assert words not in embed(desk, "-q", "0.5").printed
    answer = embed(desk, "-q", "0.5", *more.split())
    assert (answer.code, words in answer.printed) == (code, True), answer.printed


def test_out_force_and_quiet_have_their_own_effects(desk):
    call = ["embed", "ring:n=9", "ring:n=3", "-q", "1", "--no-report", "--out", "kept"]
    assert desk.run(*call).printed != ""
    assert (desk.folder / "kept" / "ties.csv").exists()
    assert desk.run(*call).code == 1
    assert desk.run(*call, "--force", "--quiet") == Answer(0, "")


def test_raw_labels_has_its_own_effect(desk):
    (desk.folder / "formulas.csv").write_text("from,to\n=1+1,ann\n")
    call = ["embed", "formulas.csv", "ring:n=3", "-q", "1", "--no-report"]
    assert b"\n'=1+1," in desk.answer(call, {}).result["assignment.csv"]
    assert b"\n=1+1," in desk.answer(call, {"--raw-labels": None}).result["assignment.csv"]
    assert desk.answer(call, {"--raw-labels": None, "--format": "parquet"}).unused == {"--raw-labels"}


@pytest.mark.parametrize(
    ("line", "unused"),
    [
        ("fit borders.csv --ties observed.csv --force --format csv --raw-labels --no-report", 4),
        ("generate ring:n=3 --out - --force", 1),
        ("completions bash --json", 1),
        ("embed friends.csv borders.csv --like observed.csv --unmatched keep --radius 1 --out out --force", 2),
        ("embed er:n=60,k=4 borders.csv -q 0.5 --redraw --run 1 --out out --force", 0),
        ("embed friends.csv areas.geojson --like rank --attractiveness degree --nearest 2 --out out --force", 0),
        ("inspect towns.csv --format points --columns lat,lon", 1),
        ("inspect friends.parquet --format edgelist", 0),
    ],
)
def test_options_that_lose_or_gain_their_effect_together(desk, line, unused):
    answer = desk.run(*line.split())
    assert (answer.code, answer.printed.count(" has no effect")) == (0, unused), answer.printed


def test_a_matrix_that_passes_for_points_gets_a_warning(desk):
    assert "could be a matrix" in desk.run("inspect", "borders_matrix.csv").printed
    assert "could be a matrix" not in desk.run("inspect", "towns.csv").printed
    assert "as matrix: 3 nodes and 2 edges" in desk.run("inspect", "borders_matrix.csv", "--format", "matrix").printed


def test_strict_stops_at_an_ignored_setting_but_not_at_a_seed_or_borders_without_bearing(desk):
    settle = ["embed", "friends.csv", "areas.geojson", "--like", "rank", "--strict", "--force", "--out", "strict"]
    assert desk.run(*settle, "--a-sheet", "first").code == 1
    assert desk.run("embed", "ring:n=9", "areas.geojson", "-q", "1", "--contiguity", "rook", *settle[5:]).code == 0
    assert desk.run("inspect", "friends.csv", "--seed", "2", "--strict").code == 0


def unused_keywords(result):
    return [text.partition("=")[0] for text in result.warnings if " has no effect" in text]


def test_what_python_says_of_objects_itself_gets_no_warning(squares):
    friends = pd.DataFrame({"from": range(30), "to": [*range(1, 30), 0]})
    objects = {"nodes": range(31), "known": {0: "00"}, "like": np.ones((9, 9)), "attractiveness": squares.population}
    assert unused_keywords(netplace.embed(friends, squares.set_index("code"), seed=1, q=0.5)) == []
    assert unused_keywords(netplace.embed(friends, squares, place_id="code", seed=1, **objects)) == []


def test_python_warns_of_its_keywords(squares):
    with pytest.warns(netplace.NetplaceWarning, match="a_header= has no effect, because the network given is no file"):
        netplace.embed([(1, 2), (2, 3)], "ring:n=3", q=0.5, a_header=True)
    weighted = netplace.Places(FILES / "borders.csv", border_weight="length", strict=True)
    assert unused_keywords(netplace.embed("ring:n=30", weighted, like="rank")) == ["border_weight"]
    assert unused_keywords(netplace.embed("ring:n=30", squares, q=0.5, nearest=2, contiguity="rook")) == ["contiguity"]
    assert unused_keywords(netplace.embed("ring:n=30", "ring:n=3", q=0.5, export="mtx")) == ["export"]
