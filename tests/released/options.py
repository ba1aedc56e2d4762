"""The options of the released version, each with a value that it takes. `True` stands for a bare flag."""

READ = {
    "format": "edgelist",
    "columns": "1,2",
    "header": "yes",
    "encoding": "latin1",
    "delimiter": ";",
    "decimal": ",",
    "sheet": "first",
}


def reading(*inputs):
    return {f"{name}_{key}": value for name in inputs for key, value in READ.items()}


RUN = {"seed": 1, "threads": 1, "max_memory": "1G", "strict": True}
SAVE = {"force": True, "format": "csv", "export": "graphml,mtx,geojson", "raw_labels": True, "no_report": True}
OUTPUT = {**RUN, **SAVE, "out": "out"}
SHAPES = {"place_id": "id", "contiguity": "queen", "nearest": 2, "tolerance": 0.1}
NETWORK = {"nodes": "nodes.csv", **reading("a", "nodes")}
MAP = {
    "places": "places.csv",
    "attractiveness": "uniform",
    "unmatched": "keep",
    "border_weight": "length",
    "link_islands": True,
    **SHAPES,
    **reading("b", "places"),
}
BASE = {**OUTPUT, **NETWORK, **MAP, "sources": "uniform", "radius": 1}
MODEL = {**BASE, "q": 0.5, "redraw": True}
RUNS = {**MODEL, "calibrate": True, "runs": 2}
TIES = {"ties": "ties.csv", **reading("ties")}
HOMES = {"assignment": "homes.csv", **reading("assignment")}
SETTLING = {"like": "rank", "known": "homes.csv", "sweeps": 2, "regions": "state", **reading("like", "known")}
DISEASE = {"beta": 1, "r0": 2, "gamma": 1, "latent": 1, "start_node": "ann", "start_place": "x", "first_cases": 2}
STUDY = {"between_places": 0.5, "cordon_from": 1, "outbreak_share": 0.1, "period": 1}

COMMANDS = {
    "embed": {**RUNS, **SETTLING, "run": 1, "scratch": "scratch", "out_of_core": True},
    "expect": {**MODEL, "calibrate": True, "theory": "network", "closure": "gaussian", "samples": 2, "min_ties": 1},
    "sweep": RUNS,
    "calibrate": MODEL,
    "fit": {**BASE, **TIES, **HOMES, "network": "a.csv", "calibrate": True},
    "compare": {**RUNS, **SETTLING, **TIES},
    "spread": {**RUNS, **SETTLING, **HOMES, **DISEASE, **STUDY},
    "reproduce": {**OUTPUT, "runs": 2},
    "inspect": {**RUN, **SHAPES, **READ},
    "generate": {**RUN, "out": "out.csv", "force": True},
}
