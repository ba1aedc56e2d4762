"""Writes people.csv, contacts.csv and counties.csv, for a study of a generated population on New York's counties.

Only the counties' names, populations (2019) and positions are real: they are the US Census Bureau's, in the public
domain. The people, their households and contacts, and each county's ages and immunity are made up.
"""

from itertools import combinations
from pathlib import Path

import numpy as np
import pandas as pd

HOUSEHOLDS = 8000
FAMILIES = {
    ("adult",): 0.19,
    ("senior",): 0.11,
    ("adult", "adult"): 0.19,
    ("senior", "senior"): 0.09,
    ("adult", "senior"): 0.05,
    ("adult", "child"): 0.05,
    ("adult", "adult", "adult"): 0.06,
    ("adult", "adult", "child"): 0.10,
    ("adult", "adult", "child", "child"): 0.11,
    ("adult", "adult", "senior", "child"): 0.02,
    ("adult", "adult", "child", "child", "child"): 0.03,
}
"""The share of households that have these members."""
CIRCLES = {"child": (12, 3.0), "adult": (6, 2.0), "senior": (4, 1.0)}
"""For each age, the size of a class, a team or a club, and its hours of contact in a day."""
HOURS_AT_HOME, HOURS_IN_PASSING = 8.0, 0.5
PEOPLE_PER_TOWN = 200
CITY = ["Bronx", "Kings", "New York", "Queens", "Richmond"]

random = np.random.default_rng(1)
families = [list(FAMILIES)[at] for at in random.choice(len(FAMILIES), HOUSEHOLDS, p=list(FAMILIES.values()))]
people = pd.DataFrame([(number, age) for number, ages in enumerate(families) for age in ages], columns=["home", "age"])
people.index.name = "person"

contacts = []
for members in people.groupby("home").groups.values():
    contacts += [(*pair, HOURS_AT_HOME) for pair in combinations(members, 2)]
# A circle draws on households with nearby numbers, which so form communities.
nearness = people.index + random.normal(0, PEOPLE_PER_TOWN / 2, len(people))
for age, peers in people.iloc[np.argsort(nearness)].groupby("age").groups.items():
    size, hours = CIRCLES[str(age)]
    for first in range(0, len(peers), size):
        contacts += [(*pair, hours) for pair in combinations(peers[first : first + size], 2)]
strangers = random.integers(len(people), size=(2 * len(people), 2))
contacts += [(one, other, HOURS_IN_PASSING) for one, other in strangers if one != other]

counties = pd.read_csv(Path(__file__).with_name("new_york_counties.csv"))
is_city = counties["name"].isin(CITY)
counties["area"] = np.where(is_city, "city", "rest")
for age, share in people["age"].value_counts(normalize=True).items():
    tilt = {"senior": np.where(is_city, 0.85, 1.12), "adult": np.where(is_city, 1.04, 0.97)}.get(str(age), 1)
    counties[age] = (counties["population"] * share * tilt).round().astype(int)
counties["vaccinated"] = np.where(is_city, 0.3, 0.15)

people.to_csv("people.csv")
pd.DataFrame(contacts, columns=["source", "target", "hours"]).to_csv("contacts.csv", index=False)
counties.to_csv("counties.csv", index=False)
