"""Writes the simulated disability data in examples/data. Run it from the root of the repository; it needs only Python 3.

The force of mortality at age x, duration d and year t, each in completed years, is
    exp(-4.3 + 0.03 (x - 40) + b(x) k(t) + h(d) k2(t)),
where b(x) = 1 - (x - 40) / 50, k falls by about 0.02 a year, h(d) = 1.6 exp(-d / 1.5), and k2 varies about 1 without a trend.
"""
import math
import random
from collections import Counter

AGES, DURATIONS, YEARS = range(40, 65), range(6), range(2009, 2025)
chance = random.Random(1)


def normal():
    return math.sqrt(-2 * math.log(1 - chance.random())) * math.cos(math.tau * chance.random())


def poisson(mean):
    count, time = 0, -math.log(1 - chance.random())
    while time < mean:
        count, time = count + 1, time - math.log(1 - chance.random())
    return count


trend, shock = {YEARS[0]: 0.0}, {year: 1 + 0.08 * normal() for year in YEARS}
for year in YEARS[1:]:
    trend[year] = trend[year - 1] - 0.02 + 0.012 * normal()


def rate(age, duration, year):
    year, duration = min(max(year, YEARS[0]), YEARS[-1]), min(duration, DURATIONS[-1])
    return math.exp(-4.3 + 0.03 * (age - 40) + (1 - (age - 40) / 50) * trend[year] + 1.6 * math.exp(-duration / 1.5) * shock[year])


# The last duration holds all the older claims, so it has most of the exposure.
with open("examples/data/simulated-disability.csv", "w", newline="\n") as file:
    file.write("age,duration,year,exposure,deaths\n")
    for year in YEARS:
        for duration in DURATIONS:
            for age in AGES:
                exposure = round(1000 * math.exp(0.05 * (age - 40)) * (4 if duration == DURATIONS[-1] else 0.9**duration))
                file.write(f"{age},{duration},{year},{exposure},{poisson(exposure * rate(age, duration, year))}\n")

# The stocks come from claims followed one by one, and tabulated as an administrator would.
lives, deaths = Counter(), Counter()
for _ in range(600_000):
    onset, age = 2013 + 12 * chance.random(), 42 + 19 * chance.random()
    birth, time, left = onset - age, onset, -math.log(1 - chance.random())
    while time < min(2025, onset + 7):
        x, d, t = (math.floor(span + 1e-9) for span in (time - birth, time - onset, time))
        if abs(time - t) < 1e-9:
            lives[x, d, t] += 1
        end = min(birth + x + 1, onset + d + 1, t + 1)
        left -= rate(x, d, t) * (end - time)
        if left < 0:
            deaths[x, t - math.floor(onset), t] += 1
            break
        time = end

with open("examples/data/simulated-disability-stocks.csv", "w", newline="\n") as file:
    file.write("age,duration,year,lives,deaths\n")
    for key in ((x, d, t) for t in range(2020, 2025) for d in range(7) for x in range(49, 60)):
        file.write(",".join(map(str, (*key, lives[key], deaths[key]))) + "\n")
