"""Warnings apart from notes."""

import subprocess
import sys
import warnings

import netplace
import pandas as pd
import pytest

TIES = pd.DataFrame({"place_a": [1, 1], "place_b": [1, 2], "ties": [1, 1]})


def compare(**options):
    """The self-loop earns a note, and so few runs a warning."""
    return netplace.compare([(1, 1), (1, 2), (2, 3)], "ring:n=3", q=0.5, ties=TIES, runs=5, seed=1, **options)


def test_notes_can_be_filtered_out_and_warnings_come_last():
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        warnings.simplefilter("ignore", netplace.NetplaceNote)
        result = compare()
    assert [str(warning.message) for warning in caught] == result.warnings
    assert "so few runs" in result.warnings[-1]
    assert result.notices[-1] == result.warnings[-1]
    assert any("self-loop" in notice and notice not in result.warnings for notice in result.notices)


def test_strict_raises_before_anything_is_written(tmp_path):
    with pytest.raises(netplace.InputError, match="so few runs"):
        compare(strict=True, out=tmp_path / "out")
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("before", ["", "warnings.simplefilter('always')"])
def test_notes_are_hidden_unless_they_are_asked_for(before):
    script = f"import warnings\n{before}\nimport netplace\nnetplace.Network([(1, 1), (1, 2), (2, 'NA')])"
    shown = subprocess.run([sys.executable, "-c", script], check=True, capture_output=True, text=True).stderr
    assert ("NetplaceNote" in shown, "NetplaceWarning" in shown) == (bool(before), True)


def test_a_notebook_shows_the_warnings_and_one_figure_but_no_note():
    shown = compare()._repr_html_()
    assert ("so few runs" in shown, shown.count("<img"), "self-loop" in shown) == (True, 1, False)
