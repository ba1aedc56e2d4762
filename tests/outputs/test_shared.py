"""The keys that several commands have in common."""

import json

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy.stats import binom

from . import reference
from .asserts import assert_close
from .harness import SEED, checks, placements, run, workspace, write_ties
from .inputs import FRIENDS, GLOBE, HOMES, IS_OLD, MAPS, Map

WITH_A_NETWORK = "embed expect sweep calibrate compare spread"
WITH_A_MAP = f"{WITH_A_NETWORK} fit"
PLACING = "embed compare spread"


def observed_table():
    homes, _ = reference.place_by_the_rule(FRIENDS, GLOBE, 0.6, np.random.default_rng(1))
    return reference.tally(FRIENDS, homes, GLOBE)


def call(command, placing="-q 0.5", places=GLOBE):
    ties = write_ties("shared.csv", observed_table(), GLOBE)
    both = f"friends.csv {places} {placing}"
    rest = {
        "embed": f"{both} --runs 5",
        "expect": both,
        "sweep": f"{both} --runs 5",
        "calibrate": both,
        "fit": f"{places} --ties {ties}",
        "compare": f"{both} --runs 5 --ties {ties}",
        "spread": f"{both} --runs 5 --beta 1 --gamma 1",
        "reproduce": "--runs 2",
        "inspect": "er:n=100,k=4",
        "generate": "er:n=100,k=4 --out shared-er.csv --force",
    }
    return run(f"{command} {rest[command]}")


def in_households(command):
    return call(command, "--like rank --nodes residents.csv --households home --strata age")


def first_run(places=GLOBE, **options):
    homes = placements("friends.csv", places, 1, **options)[0][0]
    return homes, reference.tally(FRIENDS, homes, places)


EVERY_COMMAND = f"{WITH_A_MAP} reproduce inspect generate"


@pytest.mark.parametrize("command", EVERY_COMMAND.split())
@checks(EVERY_COMMAND, "summary", "seed notices warnings")
def test_the_seed_is_the_given_one_and_the_notices_are_those_on_standard_error(command):
    result = call(command)
    said = [line.split(": ", 1) for line in result.stderr.splitlines()]
    assert result.summary["notices"] == [text for _, text in said]
    assert result.summary["warnings"] == [text for level, text in said if level == "warning"]
    # Without a network, `fit` draws nothing.
    assert result.summary["seed"] == (None if command == "fit" else SEED)


def test_a_warning_is_in_both_lists_and_a_note_in_one():
    (workspace() / "looped.csv").write_text((workspace() / "friends.csv").read_text() + "1,1\n")
    summary = run(f"embed looped.csv {GLOBE} --like rank --sweeps 0").summary
    assert ["self-loop" in text for text in summary["notices"]].count(True) == 1
    assert ["0 sweeps" in text for text in summary["warnings"]] == [True, True]
    assert summary["notices"][-2:] == summary["warnings"]


@pytest.mark.parametrize("command", [*WITH_A_MAP.split(), "reproduce"])
@checks(f"{WITH_A_MAP} reproduce", "summary", "out")
def test_out_is_the_folder_that_holds_the_record(command):
    result = call(command)
    assert result.summary["out"] == str(result.folder)
    assert json.loads((result.folder / "run.json").read_text())["command"] == command


@pytest.mark.parametrize("command", WITH_A_MAP.split())
@checks(WITH_A_MAP, "summary", "places attractiveness")
def test_the_map_is_described(command):
    summary = call(command).summary
    assert (summary["places"], summary["attractiveness"]) == (len(GLOBE), "population in globe.csv")


@pytest.mark.parametrize("command", WITH_A_NETWORK.split())
@checks(WITH_A_NETWORK, "summary", "nodes edges")
def test_the_network_is_counted(command):
    summary = call(command).summary
    assert (summary["nodes"], summary["edges"]) == (len(FRIENDS), nx.number_of_edges(FRIENDS))


@pytest.mark.parametrize("command", [*PLACING.split(), "sweep"])
@checks(f"{PLACING} sweep", "summary", "runs")
def test_the_runs_are_those_asked_for(command):
    assert call(command).summary["runs"] == 5


@pytest.mark.parametrize("command", PLACING.split())
@checks(PLACING, "summary", "q misplaced_share")
def test_misplaced_people_are_those_of_the_first_run(command):
    summary = call(command).summary
    homes, _ = first_run(q=0.5)
    assert summary["q"] == 0.5
    assert_close(summary["misplaced_share"], reference.misplaced_share(reference.populations(homes, GLOBE), GLOBE))


@pytest.mark.parametrize("command", PLACING.split())
@checks(PLACING, "summary", "like sweeps known")
def test_settling_is_described(command):
    pd.DataFrame({"node": [1, 2, 3], "place": GLOBE.labels[:3]}).to_csv(workspace() / "known.csv", index=False)
    summary = call(command, "--like rank --sweeps 40 --known known.csv").summary
    assert (summary["like"], summary["sweeps"], summary["known"]) == ("rank:exponent=0.75,home=3", 40, 3)


@pytest.mark.parametrize("command", PLACING.split())
@pytest.mark.parametrize(
    ("places", "law"),
    list(zip(MAPS, ["rank", "gravity:exponent=1.5,home=2", "walk:q=0.4,local=0.6,siblings=0.2"], strict=True)),
    ids=["km", "plane", "hops"],
)
@checks(PLACING, "summary", "wanted_within_share distance_overlap region_overlap regions distance_unit")
@checks(PLACING, "distances.csv", "distance_from distance_to wanted reached")
def test_the_first_settled_run_is_set_against_a_dense_law(command, places, law):
    result = call(command, f"--like {law}", places)
    summary, table = result.summary, result.distances
    target, (_, achieved) = reference.law(law, places), first_run(places, like=law)
    lower, upper = reference.distance_classes(places)
    wanted, reached = (reference.by_class(ties, places.distances, upper) for ties in (target, achieved))

    assert summary["distance_unit"] == places.unit
    assert_close([table["distance_from"], table["distance_to"]], [lower, upper])
    assert_close(table["wanted"], wanted, atol=1e-4)
    # Only `embed` has the mean of its runs here.
    homes = placements("friends.csv", places, 5 if command == "embed" else 1, like=law)[0]
    pooled = sum(reference.tally(FRIENDS, each, places) for each in homes)
    assert_close(table["reached"], reference.by_class(pooled, places.distances, upper))
    assert_close(summary["wanted_within_share"], np.trace(target), atol=1e-4)
    assert_close(summary["distance_overlap"], reference.overlap(wanted, reached), atol=1e-4)
    # A map of at most 128 places has a region for each.
    assert summary["regions"] == len(places)
    assert_close(summary["region_overlap"], reference.overlap(target, achieved), atol=1e-4)


def by_region(ties):
    members = np.eye(3)[GLOBE.regions]
    return reference.fold(members.T @ ties @ members)


@pytest.mark.parametrize("command", PLACING.split())
@checks(PLACING, "summary", "region_overlap region_overlap_of_sample regions")
def test_regions_are_set_against_the_users_own_table(command):
    summary = call(command, "--like shared.csv --regions state").summary
    _, achieved = first_run(like="shared.csv", regions="state")
    assert summary["regions"] == 3
    target, ties = reference.shares(by_region(observed_table())), FRIENDS.number_of_edges()
    assert_close(summary["region_overlap"], reference.overlap(target, by_region(achieved)))
    # In a multinomial sample, each pair of regions has a binomial count.
    counts, chances = np.arange(ties + 1)[:, None], target[target > 0]
    mean_overlap = np.sum(binom.pmf(counts, ties, chances) * np.minimum(counts / ties, chances))
    assert_close(summary["region_overlap_of_sample"], mean_overlap)


@pytest.mark.parametrize("command", PLACING.split())
@checks(PLACING, "summary", "smoothed_share")
def test_a_sparse_sample_is_shrunk_toward_distance_alone(command):
    assert call(command, "--like shared.csv").summary["smoothed_share"] == 0
    counts = np.zeros((len(GLOBE),) * 2)
    pairs = np.transpose(np.triu_indices(len(GLOBE)))[::4]
    counts[tuple(pairs.T)] = np.resize([1, 1, 2, 1, 3, 1, 2, 9], len(pairs))
    rows = "".join(f"{GLOBE.labels[a]},{GLOBE.labels[b]},{counts[a, b]}\n" for a, b in pairs)
    (workspace() / "sparse.csv").write_text(f"place_a,place_b,ties\n{rows}")

    ends = counts.sum(axis=0) + counts.sum(axis=1)
    classes = np.searchsorted(reference.distance_classes(GLOBE)[1], GLOBE.distances)
    prior = reference.fold(np.outer(ends, ends))
    for mask in (classes == each for each in np.unique(classes)):
        prior[mask] *= counts[mask].sum() / counts.sum() / max(prior[mask].sum(), 1e-300)
    seen, total = counts > 0, counts.sum()
    weights = np.exp(np.arange(101) / 4)
    scores = [counts[seen] @ np.log((counts[seen] - 1 + w * prior[seen]) / (total - 1 + w)) for w in weights]
    weight = weights[np.argmax(scores)]
    moved = 1 - reference.overlap(counts, (counts + weight * prior) / (total + weight))
    assert moved > 0.01
    assert call(command, "--like shared.csv --smooth yes").summary["smoothed_share"] > 0
    assert call(command, "--like sparse.csv --smooth no").summary["smoothed_share"] == 0
    assert_close(call(command, "--like sparse.csv").summary["smoothed_share"], moved, atol=1e-4)


@pytest.mark.parametrize("command", ["compare", "spread"])
@checks("compare spread", "summary", "within_share")
def test_ties_inside_places_are_those_of_the_first_settled_run(command):
    summary = call(command, "--like rank").summary
    assert_close(summary["within_share"], reference.within_share(first_run(like="rank")[1]))


@pytest.mark.parametrize("command", ["embed", "compare", "spread"])
@checks("embed compare spread", "summary", "settling_distance_unit")
def test_settling_has_its_own_unit_where_many_places_lack_coordinates(command):
    points = GLOBE.points.copy()
    points[:4] = np.nan
    places = Map("partly", GLOBE.labels, GLOBE.borders, GLOBE.census, points, GLOBE.axes)
    places.write(workspace())
    result = call(command, "--like rank", places)
    assert (result.distances["distance_to"][1], result.summary["settling_distance_unit"]) == (1, "hops")


def settled_households(runs):
    return placements("friends.csv", GLOBE, runs, like="rank", nodes="residents.csv", households="home", strata="age")[
        0
    ]


@pytest.mark.parametrize("command", PLACING.split())
@checks(PLACING, "summary", "households largest_household household_share")
def test_the_law_is_set_against_the_ties_between_households(command):
    result, homes = in_households(command), settled_households(1)[0]
    between = nx.Graph(tie for tie in FRIENDS.edges if HOMES[tie[0]] != HOMES[tie[1]])
    summary, inside = result.summary, 1 - len(between.edges) / len(FRIENDS.edges)
    assert (summary["households"], summary["largest_household"]) == (160, 3)
    assert_close(summary["household_share"], inside)
    assert_close(summary["wanted_within_share"], inside + (1 - inside) * result.distances["wanted"][0])
    reached = reference.by_class(
        reference.tally(between, homes, GLOBE), GLOBE.distances, result.distances["distance_to"]
    )
    assert_close(summary["distance_overlap"], reference.overlap(result.distances["wanted"], reached))


@pytest.mark.parametrize("command", PLACING.split())
@checks(PLACING, "summary", "largest_stratum_miss stratum_misplaced_share")
@checks(PLACING, "strata.csv", "place stratum target achieved")
@checks("embed", "strata.csv", "sd")
def test_each_stratum_is_set_against_its_own_column(command):
    result, homes, misses = in_households(command), settled_households(5 if command == "embed" else 1), []
    for name, members, census in [("old", IS_OLD, GLOBE.census - GLOBE.young), ("young", ~IS_OLD, GLOBE.young)]:
        rows, target = result.strata.where(stratum=name), members.sum() * census / census.sum()
        counts = np.array([reference.populations(each[members], GLOBE) for each in homes])
        assert rows["place"].tolist() == GLOBE.labels
        assert_close([rows["target"], rows["achieved"]], [target, counts.mean(axis=0)])
        if command == "embed":
            assert_close(rows["sd"], counts.std(axis=0, ddof=1))
        misses.append(np.abs(counts[0] - target))
    assert_close(result.summary["largest_stratum_miss"], np.max(misses))
    assert_close(result.summary["stratum_misplaced_share"], np.sum(misses) / 2 / len(FRIENDS))
