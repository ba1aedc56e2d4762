"""What the docs show runs as typed, and what is generated from the source is current."""

import json
import re
import runpy
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
DOCS = ROOT / "docs"
HOUSEHOLDS = DOCS / "guides" / "households.md"
R_GUIDE = DOCS / "guides" / "r.md"
GUIDES = set(DOCS.glob("guides/*.md")) - {HOUSEHOLDS, R_GUIDE}
TUTORIAL = DOCS / "tutorial.md"
CELLS = json.loads((DOCS / "tutorial.ipynb").read_text())["cells"]


def shown(stream):
    outputs = [output for cell in CELLS for output in cell.get("outputs", [])]
    return "".join("".join(output["text"]) for output in outputs if output.get("name") == stream)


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


def test_the_readme_runs_in_an_empty_folder(published, command, tmp_path):
    run_python(ROOT / "README.md")
    assert len(run_commands(ROOT / "README.md", command)) == 2
    assert (tmp_path / "map.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize(
    "page",
    [DOCS / "python.md", *sorted(set(DOCS.glob("guides/*.md")) - {HOUSEHOLDS, R_GUIDE})],
    ids=lambda page: page.name,
)
def test_a_guide_runs_in_an_empty_folder(page, command):
    assert [run_commands(page, command), run_python(page)] != [[], {}]


@pytest.mark.long
@pytest.mark.skipif(not shutil.which("Rscript"), reason="needs R, with igraph, sf and jsonlite")
def test_the_guide_to_r_runs_and_keeps_labels_and_people_without_ties(command, tmp_path):
    checks = """
        stopifnot(nrow(placed$assignment) == 20000, setequal(placed$populations$place, counties$FIPS))
        people <- merge(counties, placed$populations, by.x = "FIPS", by.y = "place")
        stopifnot(abs(people$population - 20000 * people$BIR74 / sum(people$BIR74)) < 1, nrow(reached) == 100)
        lone <- igraph::graph_from_literal("007" - "NA x", "=it's")
        stopifnot(setequal(netplace("embed", lone, counties, q = 1)$assignment$node, igraph::V(lone)$name))
        round <- netplace("embed", data.frame(from = 1e5, to = 2e5), counties, q = 1, seed = 1e5, out = "kept")
        stopifnot(round$assignment$node == c("100000", "200000"), file.exists("kept/report.html"))
        stopifnot(netplace("fit", friends, counties, ties = placed$ties, place_id = "FIPS", seed = NULL)$summary$q > 0)
        flows <- diag(90, 100) + 1
        dimnames(flows) <- list(counties$FIPS, counties$FIPS)
        fit_to <- function(ties) netplace("fit", NULL, counties, ties = ties, place_id = "FIPS")$summary$q
        stopifnot(fit_to(flows) == fit_to(flows[100:1, ]))
        igraph::V(lone)$zip <- "01001"
        stopifnot(netplace("embed", lone, counties, q = 1, export = "people")$people$zip == "01001")
        refusal <- tryCatch(netplace("embed", lone, counties, q = 1, place_id = "x"), error = conditionMessage)
        stopifnot(grepl("no column", refusal))
    """
    (tmp_path / "guide.R").write_text("\n".join([*snippets(R_GUIDE, "r"), checks]))
    subprocess.run(["Rscript", "guide.R"], check=True)


@pytest.mark.long
def test_the_page_on_scale_runs_in_an_empty_folder(command, tmp_path):
    run_commands(DOCS / "scale.md", command)
    (tmp_path / "script.py").write_text("".join(snippets(DOCS / "scale.md", "python")))
    subprocess.run([sys.executable, "script.py"], check=True)
    assert (tmp_path / "from-parts" / "assignment.parquet").is_dir()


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


def test_the_tutorial_prints_what_its_notebook_shows_and_its_prose_says(published, command, capsys, tmp_path):
    run_python(TUTORIAL)
    printed = capsys.readouterr().out
    assert printed == shown("stdout")
    figures = re.findall(r"\*\*([\d.,%]+)\*\*", TUTORIAL.read_text())
    assert len(figures) > 5
    assert [figure for figure in figures if figure not in printed.split()] == []
    assert (tmp_path / "study.pdf").read_bytes().startswith(b"%PDF")


def test_the_notebook_is_the_tutorial_and_shows_no_note():
    fenced = {"markdown": "{}", "code": "```python\n{}\n```"}
    text = "\n\n".join(fenced[cell["cell_type"]].format("".join(cell["source"])) for cell in CELLS)
    assert text == TUTORIAL.read_text().strip(), "run python scripts/run_tutorial.py"
    assert set(re.findall(r"^(\w+): ", shown("stderr"), re.MULTILINE)) == {"NetplaceWarning"}


def test_the_reference_is_current(tmp_path):
    subprocess.run([sys.executable, ROOT / "scripts" / "generate_docs.py", tmp_path], check=True)
    assert (tmp_path / "api.md").read_text() == (DOCS / "api.md").read_text(), "run python scripts/generate_docs.py"


def test_links_between_pages_lead_somewhere():
    for page in [ROOT / "README.md", *DOCS.rglob("*.md")]:
        for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
            target = page.parent / path if path else page
            assert target.exists(), f"{page.name} links to {path}"
            if anchor:
                headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
                assert anchor in [re.sub(r"[^\w -]", "", text).lower().replace(" ", "-") for text in headings], anchor
