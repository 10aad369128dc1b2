"""Writes the simulated care data in examples/data. Run it from the root of the repository; it needs only Python 3.

With L(top, slope, middle) = top / (1 + exp(-slope (x - middle))) at age x in completed years, the forces are
    active mortality    L(0.6, 0.105, 107)
    incidence of care   L(0.45, 0.16, 99)
    disabled mortality  0.12 + L(0.65, 0.13, 103), plus 0.25 in the first year after onset.
"""
import math
import random
from collections import defaultdict
from datetime import date, timedelta

FIRST, LAST, STUDY_END = 50, 119, date(2024, 12, 31)
chance = random.Random(1)


def logistic(top, slope, middle, age):
    return top / (1 + math.exp(-slope * (math.floor(age) - middle)))


def active(age):
    return logistic(0.6, 0.105, 107, age)


def incidence(age):
    return logistic(0.45, 0.16, 99, age)


def disabled(age, duration):
    return 0.12 + logistic(0.65, 0.13, 103, age) + (0.25 if duration < 1 else 0)


def spells(age, end):
    """Follows an active life, giving (age, state, duration, years, event) for each stretch over which its forces are constant."""
    onset = None
    while age < end:
        duration = 0 if onset is None else math.floor(age - onset + 1e-9)
        stop = min(end, math.floor(age) + 1, math.inf if onset is None else onset + duration + 1)
        dying, claiming = (active(age), incidence(age)) if onset is None else (disabled(age, duration), 0)
        wait = -math.log(1 - chance.random()) / (dying + claiming)
        event = None if age + wait >= stop else "death" if chance.random() * (dying + claiming) < dying else "onset"
        yield age, "active" if onset is None else "disabled", duration, min(wait, stop - age), event
        if event == "death":
            return
        age = min(age + wait, stop)
        onset = age if event == "onset" else onset


def general():
    """The force of mortality in each year of age of a cohort that is active at FIRST, in steps of a fiftieth of a year."""
    steps, healthy, claims = 50, 1.0, [0.0] * 51
    for age in range(FIRST, LAST + 1):
        alive = healthy + sum(claims)
        for _ in range(steps):
            kept = [lives * math.exp(-disabled(age, (i + 0.5) / steps + 0.5 / steps) / steps) for i, lives in enumerate(claims)]
            leaving = active(age) + incidence(age)
            new = healthy * (1 - math.exp(-leaving / steps)) * incidence(age) / leaving * math.exp(-disabled(age, 0) / steps / 2)
            healthy, claims = healthy * math.exp(-leaving / steps), [new] + kept[:-2] + [kept[-2] + kept[-1]]
        yield age, math.log(alive / (healthy + sum(claims)))


def cells(lives):
    """A portfolio observed until age 86, with durations of five years and more pooled."""
    totals = defaultdict(lambda: [0.0, 0, 0])
    for _ in range(lives):
        for age, state, duration, years, event in spells(FIRST, 86):
            cell = totals[state, math.floor(age), min(duration, 5)]
            cell[:] = cell[0] + years, cell[1] + (event == "death"), cell[2] + (event == "onset")
    for (state, age, duration), (years, deaths, onsets) in sorted(totals.items()):
        yield age, state, duration, f"{years:.3f}", deaths, onsets


def policies(lives):
    """Policies sold from 2000 to 2009 at ages 55 to 72. Those in force at the end of the study have no exit."""
    for _ in range(lives):
        entry, age = date(2000, 1, 1) + timedelta(int(3653 * chance.random())), 55 + 17 * chance.random()
        birth, events = entry - timedelta(round(age * 365.25)), {}
        for start, _, _, years, event in spells(age, age + (STUDY_END - entry).days / 365.25):
            events[event] = entry + timedelta(math.ceil((start + years - age) * 365.25))
        yield birth, entry, events.get("onset", ""), events.get("death", ""), "dead" if "death" in events else "alive"


def write(name, header, rows):
    with open(f"examples/data/simulated-care-{name}.csv", "w", newline="\n") as file:
        file.writelines(",".join(map(str, row)) + "\n" for row in [header.split(","), *rows])


write("general", "age,rate", [(age, f"{rate:.8f}") for age, rate in general()])
write("incidence", "age,rate", [(age, f"{incidence(age):.8f}") for age in range(FIRST, LAST + 1)])
write("cells", "age,state,duration,exposure,deaths,onsets", cells(40_000))
write("policies", "birth,entry,onset,exit,status", policies(4_000))
