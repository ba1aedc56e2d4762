"""Runs tutorial.md as a notebook, and writes tutorial.ipynb with its outputs, and the README's map.png."""

import re
import tempfile
from pathlib import Path

import nbformat
from nbclient import NotebookClient

DOCS = Path(__file__).resolve().parent.parent / "docs"
KERNEL = {"display_name": "Python 3", "language": "python", "name": "python3"}
PICTURE = f"""
ax = placed["settled"].plot(caption=False)
ax.figure.savefig({str(DOCS / "map.png")!r}, dpi=130, bbox_inches="tight")
"""


def cells() -> list[nbformat.NotebookNode]:
    texts = re.split(r"^```python\n(.*?)^```\n", (DOCS / "tutorial.md").read_text("utf-8"), flags=re.M | re.S)
    kinds = [nbformat.v4.new_markdown_cell, nbformat.v4.new_code_cell]
    return [kinds[at % 2](text.strip(), id=f"cell-{at}") for at, text in enumerate(texts) if text.strip()]


if __name__ == "__main__":
    notebook = nbformat.v4.new_notebook(cells=[*cells(), nbformat.v4.new_code_cell(PICTURE)])
    with tempfile.TemporaryDirectory() as folder:
        NotebookClient(notebook, kernel_name="python3", record_timing=False, coalesce_streams=True).execute(cwd=folder)
    notebook.cells.pop()
    notebook.metadata = {"kernelspec": KERNEL}
    for cell in notebook.cells:
        # These name folders of the machine that ran it.
        for output in cell.get("outputs", []):
            if output.get("name") == "stderr":
                output.text = re.sub(r"^\S+\.py:\d+: |^Downloading .*\n", "", output.text, flags=re.M)
        if "outputs" in cell:
            cell.outputs = [output for output in cell.outputs if output.get("text") != ""]
    nbformat.write(notebook, DOCS / "tutorial.ipynb")
