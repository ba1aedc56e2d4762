"""The plots of `spread`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from .._errors import UsageError
from .._tables import ResultTables
from . import epidemic_map
from .marks import GREY, Plot, band, dots, line, write_caption

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MEASURES = {"between_places": "the cordon", "immune": "immunity"}


def curves(result: ResultTables, ax: Axes, *, baseline: bool = True, **style: Any) -> None:
    """With a baseline both curves are over all runs, since a measure changes which runs are outbreaks."""
    parameters = result.record["parameters"]
    if baseline and "curves_without_cordon" in result.tables:
        given = [key for key in ("between_places", "immune") if key in parameters]
        measures = MEASURES[given[0]] if len(given) == 1 else "the measures"
        band(ax, result._fresh("curves"), "time", "infectious", style, label=f"with {measures}")
        name = f"{style['label']}, without {measures}" if "label" in style else f"without {measures}"
        looks = {"color": ax.lines[-1].get_color(), "linestyle": "--", "linewidth": 1, "label": name}
        without = result._fresh("curves_without_cordon")
        line(ax, without["time"], without["infectious"], looks)
        runs = ", over all runs"
    else:
        band(ax, result._fresh("outbreak_curves" if _has_outbreaks(result) else "curves"), "time", "infectious", style)
        runs = ", in outbreaks" if _has_outbreaks(result) else ""
    ax.set(xlabel="Time", ylabel=f"Infectious people{runs}")
    if parameters.get("between_places") is not None:
        _mark_time(ax, "cordon begins", parameters.get("cordon_from") or 0, ":")
    if parameters.get("cordon_until") is not None:
        _mark_time(ax, "cordon ends", parameters["cordon_until"], "-.")
    if "curves_without_cordon" in result.tables and ax.get_legend_handles_labels()[1]:
        ax.legend(frameon=False)


def _mark_time(ax: Axes, event: str, time: float, linestyle: str) -> None:
    """Marks it once if several results share the axes, and not at all if every epidemic is over by then."""
    name = f"{event} (time {time:g})"
    if time <= ax.dataLim.x1 and name not in ax.get_legend_handles_labels()[1]:
        ax.axvline(time, color=GREY, linestyle=linestyle, label=name)


def _has_outbreaks(result: ResultTables) -> bool:
    return "outbreak_curves" in result.tables and result.large_outbreaks > 0


def attack_map(result: ResultTables, ax: Axes, **style: Any) -> None:
    rates, _ = result._outcome.epidemic_layers()
    epidemic_map.draw(result, ax, rates, "Attack rate (%)", "YlOrRd", style)


def arrival_map(result: ResultTables, ax: Axes, **style: Any) -> None:
    _, times = result._outcome.epidemic_layers()
    epidemic_map.draw(result, ax, times, "Arrival time", "viridis_r", style)


def arrivals(result: ResultTables, ax: Axes, *, caption: bool = True, **style: Any) -> None:
    table, (_, times) = result._fresh("arrivals"), result._outcome.epidemic_layers()
    for opacity in [1.0, *dict(times["fades"])]:
        rows = table[np.equal(times["opacities"], opacity)]
        faded = {"alpha": opacity, "color": ax.lines[-1].get_color(), "label": None} if opacity < 1 else {}
        dots(ax, rows["distance"], rows["arrival_time"], style | faded, markersize=4 if len(table) < 300 else 2)
    ax.set(xlabel=f"Distance from the index case ({result.distance_unit})", ylabel="Arrival time")
    if caption and times["fades"]:
        write_caption(ax, f"Faded dots rest on few people or runs: {times['fades'][0][1].lower()}.")


def attack_rates(result: ResultTables, ax: Axes, **style: Any) -> None:
    if "attack_rates" not in result.tables:
        raise UsageError("only a result with strata= has attack rates by stratum")
    table, has_outbreaks = result._fresh("attack_rates"), _has_outbreaks(result)
    rates = table["outbreak_attack_rate" if has_outbreaks else "attack_rate"]
    ax.bar(table["stratum"].astype(str), 100 * rates, **style)
    ax.set(xlabel="Stratum", ylabel=f"Attack rate (%){', in outbreaks' * has_outbreaks}")


KINDS: dict[str, Plot] = {
    "curves": curves,
    "map": attack_map,
    "arrival_map": arrival_map,
    "arrivals": arrivals,
    "attack_rates": attack_rates,
}
