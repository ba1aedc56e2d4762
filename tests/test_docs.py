"""What the docs show runs as typed, and what is generated from the source is current."""

import re
import runpy
import shlex
import subprocess
import sys
from pathlib import Path

import networkx as nx
import pytest

ROOT = Path(__file__).parent.parent
DOCS = ROOT / "docs"
HOUSEHOLDS = DOCS / "guides" / "households.md"


def snippets(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text().replace("\\\n", ""), re.MULTILINE | re.DOTALL)


def run_commands(page, command):
    """The summary of each call of netplace."""
    summaries = []
    for line in [line for snippet in snippets(page, "sh") for line in snippet.splitlines()]:
        if found := re.match(r"python (examples/.*)", line):
            runpy.run_path(ROOT / found[1], run_name="__main__")
        elif found := re.match(r"(?:netplace|cargo run --release --) (.*)", line):
            summaries.append(command(shlex.split(found[1], comments=True)))
            assert "seed" in summaries[-1]
            assert summaries[-1].get("outbreak_chance", 1) > 0.5, line
    return summaries


def run_python(page):
    names = {}
    for snippet in snippets(page, "python"):
        exec(snippet, names)
    return names


@pytest.mark.parametrize("name", ["counties", "epidemic_with_eon"])
def test_examples_run(name, command, capsys):
    runpy.run_path(ROOT / "examples" / f"{name}.py", run_name="__main__")
    assert capsys.readouterr().out


@pytest.mark.long
def test_starsim_takes_a_placement_and_gives_cases_by_place():
    example = ROOT / "examples" / "epidemic_with_starsim.py"
    names = runpy.run_path(example)
    assert len(example.read_text().splitlines()) < 20
    assert names["cases"].people.tolist() == names["placed"].populations.population.tolist()
    assert names["cases"].cases.sum() == (~names["sim"].diseases.sir.susceptible).count() > 300
    # Cases cluster along the ties that were handed over, so the agents are the people that we take them for.
    is_case, contacts = names["people"].case.to_numpy(), names["contacts"]
    assert is_case[contacts.p2[is_case[contacts.p1]]].mean() > 1.2 * is_case.mean()


def test_the_snippets_of_all_pages_run_one_after_another(command, squares, tmp_path):
    nx.write_edgelist(nx.watts_strogatz_graph(900, 6, 0.1, seed=1), "friends.csv", delimiter=",", data=False)
    squares.to_file("counties.geojson")
    for page in [ROOT / "README.md", DOCS / "python.md", *sorted(set((DOCS / "guides").glob("*.md")) - {HOUSEHOLDS})]:
        assert [run_commands(page, command), run_python(page)] != [[], {}], page
    assert (tmp_path / "map.pdf").read_bytes().startswith(b"%PDF")


def test_the_study_with_households_finds_what_it_says(command):
    placed, spread = run_commands(HOUSEHOLDS, command)
    assert placed["warnings"] == spread["warnings"] == []
    figures = [
        f"{placed['nodes']:,} people",
        f"{placed['largest_stratum_miss']:.1f} people",
        f"{spread['cases_averted']:,.0f}",
    ]
    assert [figure for figure in figures if figure not in HOUSEHOLDS.read_text()] == []


@pytest.mark.long
def test_starsim_takes_the_study_with_households(command):
    run_commands(HOUSEHOLDS, command)
    names = run_python(HOUSEHOLDS)
    is_case, contacts = names["people"].case.to_numpy(), names["contacts"]
    assert 0.05 < is_case.mean() < 0.95
    # The weights took effect: the long contacts of a case are more often cases than the short ones.
    of_cases = contacts[is_case[contacts.p1]]
    assert is_case[of_cases.p2[of_cases.weight >= 8]].mean() > is_case[of_cases.p2[of_cases.weight < 1]].mean() + 0.1


def test_the_tutorial_runs_and_finds_what_it_says(data, command, tmp_path):
    for file in [*(data / "located/brightkite").iterdir(), data / "places/geojson-counties-fips.json"]:
        (tmp_path / file.name).symlink_to(file)
    names = run_python(DOCS / "tutorial.md")
    sizes = {way: epidemic.final_size for way, epidemic in names["epidemics"].items()}
    assert sizes["the paper's rule"] < sizes["settled"]
    assert abs(sizes["settled"] - sizes["true homes"]) < abs(sizes["the paper's rule"] - sizes["true homes"])
    assert (tmp_path / "study.pdf").read_bytes().startswith(b"%PDF")


def test_the_generated_pages_are_current(tmp_path):
    subprocess.run([sys.executable, ROOT / "scripts" / "generate_docs.py", tmp_path], check=True)
    assert sorted(file.name for file in tmp_path.iterdir()) == ["api.md", "tutorial.ipynb"]
    for file in tmp_path.iterdir():
        assert file.read_text() == (DOCS / file.name).read_text(), "run python scripts/generate_docs.py"


def test_links_between_pages_lead_somewhere():
    for page in [ROOT / "README.md", *DOCS.rglob("*.md")]:
        for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
            target = page.parent / path if path else page
            assert target.exists(), f"{page.name} links to {path}"
            if anchor:
                headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
                assert anchor in [re.sub(r"[^\w -]", "", text).lower().replace(" ", "-") for text in headings], anchor
