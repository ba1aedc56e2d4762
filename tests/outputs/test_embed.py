"""`embed`, whose tables are recounted from the homes of each run."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from . import reference
from .asserts import assert_close, assert_within_error
from .harness import checks, placements, run, workspace
from .inputs import FRIENDS, GLOBE, HAND, HOURS, PATH, PLANE
from .test_shared import call, in_households

RUNS = 20


def weighted_hand_off():
    return run(f"embed hours.csv {GLOBE} -q 0.5 --tie-weight hours --export people")


def modes():
    return [
        run(f"embed friends.csv {GLOBE} -q 0.5 --export people,geojson,graphml,mtx"),
        run(f"embed friends.csv {PLANE} -q 0.5 --export people"),
        run(f"embed friends.csv {GLOBE} -q 0.5 --runs {RUNS} --calibrate"),
        call("embed", "--like rank"),
        call("embed", "--like shared.csv --regions state"),
        in_households("embed"),
        weighted_hand_off(),
    ]


@checks("embed", "assignment.csv", "node place source")
def test_stars_are_those_of_the_rule():
    table = run(f"embed friends.csv {GLOBE} -q 1").assignment
    sources = table["source"] - 1
    assert table["node"].tolist() == list(range(1, len(FRIENDS) + 1))
    assert nx.number_of_edges(FRIENDS.subgraph(sources.tolist())) == 0
    assert all(source == node or FRIENDS.has_edge(node, source) for node, source in enumerate(sources))
    assert (sources[sources] == sources).all()
    assert (table["place"] == table["place"][sources]).all()


@checks("embed", "assignment.csv", "place source")
def test_homes_follow_the_attractiveness_and_the_walk():
    table = run(f"embed er:n=30000,k=3 {PATH} -q 0.3").assignment
    homes, sources = PATH.index(table["place"]), table["source"] - 1
    is_source = sources == np.arange(len(homes))
    draws = [(homes[is_source], PATH.f)]
    draws += [
        (homes[~is_source & (homes[sources] == i)], row) for i, row in enumerate(reference.walk(PATH, PATH.f, 0.3))
    ]
    for found, chances in draws:
        error = np.sqrt(chances * (1 - chances) / len(found))
        assert_within_error(reference.shares(reference.populations(found, PATH)), chances, error)


@pytest.mark.parametrize(("flag", "options"), [("-q 0.5", {"q": 0.5}), ("--like rank", {"like": "rank"})])
@pytest.mark.parametrize("runs", [1, RUNS])
@checks("embed", "summary", "within_share")
@checks("embed", "populations.csv", "place attractiveness population")
@checks("embed", "ties.csv", "place_a place_b ties")
def test_tables_are_means_over_the_runs(flag, options, runs):
    result = run(f"embed friends.csv {GLOBE} {flag} --runs {runs}")
    homes = placements("friends.csv", GLOBE, RUNS, **options)[0][:runs]
    ties = np.mean([reference.tally(FRIENDS, each, GLOBE) for each in homes], axis=0)

    assert result.populations["place"].tolist() == GLOBE.labels
    assert_close(result.populations["attractiveness"], GLOBE.f)
    assert_close(result.populations["population"], reference.populations(homes.ravel(), GLOBE) / runs)
    assert_close(result.ties.matrix("ties", GLOBE), ties)
    assert len(result.ties["ties"]) == np.count_nonzero(ties)
    assert_close(result.summary["within_share"], reference.within_share(ties))


@checks("embed", "summary", "sources local_share misplaced_share misplaced_share_of_mean")
@checks("embed", "populations.csv ties.csv", "sd")
def test_an_ensemble_with_one_chosen_run():
    result = run(f"embed friends.csv {GLOBE} -q 0.5 --runs {RUNS} --run 3")
    homes, sources = placements("friends.csv", GLOBE, RUNS, q=0.5)
    people = np.array([reference.populations(each, GLOBE) for each in homes])
    ties = [reference.tally(FRIENDS, each, GLOBE) for each in homes]
    counts = reference.mean_theory([reference.theory_of_stars(FRIENDS, each) for each in sources]).counts()

    assert_close(GLOBE.index(result.assignment["place"]), homes[3])
    assert_close(result.populations["sd"], people.std(axis=0, ddof=1))
    assert_close(result.ties.matrix("sd", GLOBE), np.std(ties, axis=0, ddof=1))
    assert_close(result.summary["sources"], counts["sources"])
    assert_close(result.summary["local_share"], counts["local_share"])
    assert_close(result.summary["misplaced_share"], reference.misplaced_share(people[3], GLOBE))
    assert_close(result.summary["misplaced_share_of_mean"], reference.misplaced_share(people.mean(axis=0), GLOBE))


@checks("embed", "populations.csv", "attractiveness target")
def test_the_calibrated_attractiveness_gives_the_target():
    table = run(f"embed hand.csv {PATH} -q 0.5 --calibrate").populations
    theory = reference.exact_theory(HAND)
    assert_close(table["target"], 4 * PATH.f)
    assert_close(theory.expected_populations(PATH, 0.5, table["attractiveness"]), 4 * PATH.f)


@pytest.mark.parametrize("places", [GLOBE, PLANE], ids=lambda places: places.name)
@checks("embed", "contacts.csv", "p1 p2")
@checks("embed", "people.csv", "id node place")
def test_people_and_contacts_are_the_placed_network(places):
    result = run(f"embed friends.csv {places} -q 0.5 --export people")
    people, contacts = result.people, result.contacts
    assert_close([people["id"], people["node"] - 1], [range(len(FRIENDS))] * 2)
    assert_close(places.index(people["place"]), placements("friends.csv", places, 1, q=0.5)[0][0])
    assert list(zip(contacts["p1"], contacts["p2"], strict=True)) == sorted(tuple(sorted(tie)) for tie in FRIENDS.edges)


@checks("embed", "people.csv", "lon lat x y")
def test_people_have_the_coordinates_of_their_place():
    for places in [GLOBE, PLANE]:
        people = run(f"embed friends.csv {places} -q 0.5 --export people").people
        assert_close([people[axis] for axis in places.axes], places.points[places.index(people["place"])].T)


def test_the_users_own_columns_are_carried_over():
    nodes = pd.DataFrame({"node": [4, 3, 2, 1], "age": [40, 30, 20, 10], "place": list("dcba")})
    nodes.to_csv(workspace() / "ages.csv", index=False)
    (workspace() / "timed.csv").write_text("source,target,minutes\n4,3,34\n1,2,12\n")
    result = run(f"embed timed.csv {PATH} -q 0.5 --nodes ages.csv --export people")
    assert result.people["age"].tolist() == [10, 20, 30, 40]
    assert result.people["own_place"].tolist() == list("abcd")
    assert result.contacts["minutes"].tolist() == [12, 34]


@checks("embed", "contacts.csv", "weight")
def test_the_contacts_carry_the_summed_weights():
    contacts = weighted_hand_off().contacts
    assert list(contacts) == ["p1", "p2", "weight"]
    assert dict(zip(zip(contacts["p1"], contacts["p2"], strict=True), contacts["weight"], strict=True)) == HOURS
