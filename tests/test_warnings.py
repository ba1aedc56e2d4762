"""Warnings apart from notes."""

import html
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


def test_a_notebook_loses_no_sentence_and_gives_the_seed():
    result = netplace.spread("ring:n=90", "ring:n=3", 0.5, beta=4, gamma=1, between_places=0.1, first_cases=3, seed=7)
    shown = result._repr_html_()
    assert "The seed is 7." in shown
    assert [line for line in repr(result).splitlines()[1:-1] if html.escape(line.strip()) not in shown] == []


def test_a_map_does_not_lose_its_one_column_of_numbers_behind_a_note(squares):
    squares = squares.rename(columns={"population": "estimate"}).assign(Shape_Area=1.5)
    with pytest.warns(netplace.NetplaceWarning, match="attractiveness is uniform") as caught:
        netplace.Places(squares)
    assert netplace.NetplaceWarning in [warning.category for warning in caught]
    assert "attractiveness is uniform" in netplace.Places(squares.drop(columns="estimate"), strict=True).notices[-1]
