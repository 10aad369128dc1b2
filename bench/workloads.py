"""Simulated inputs for the timing scripts, and the timing of one process."""
import math
import os
import random
import shlex
import subprocess
import sys
import tempfile
import time
from typing import NamedTuple

GRAUNT = shlex.split(os.environ.get("GRAUNT", "graunt"))
TERMS = '--terms "sex + benefit + area + log(amount)"'
INTENSITIES = {1: {2: 0.13, 4: 0.04}, 2: {1: 0.22, 3: 0.33, 4: 0.05}, 3: {2: 0.14, 4: 0.30}}
DEAD = 4
TRANSITIONS = " ".join(f"--transition {start},{end},constant" for start, ends in INTENSITIES.items() for end in ends)


class Run(NamedTuple):
    seconds: float
    processor_seconds: float
    megabytes: float
    output: str


def run(command):
    """Times a whole process, and ends the script if it fails."""
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        start = time.perf_counter()
        _, status, usage = os.wait4(subprocess.Popen(command, stdout=output, stderr=errors).pid, 0)
        seconds = time.perf_counter() - start
        output.seek(0)
        errors.seek(0)
        if status:
            sys.exit(f"{shlex.join(command)} failed:\n{errors.read()}")
        megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
        return Run(seconds, usage.ru_utime + usage.ru_stime, megabytes, output.read())


def graunt(arguments):
    return run(GRAUNT + shlex.split(arguments))


def lives(path, count, dated):
    """Pensioners followed for ten years under Gompertz's law, with three factors and an amount."""
    truth = {"intercept": -11.6, "age": 0.108, "sex=F": 0, "sex=M": 0.4, "benefit=High": 0, "benefit=Low": 0.2,
             "area=A": 0, "area=B": -0.1, "area=C": -0.2}
    graunt("define law --save truth.json " + " ".join(f"--parameter {term}={value}" for term, value in truth.items()))
    study = "--from 2010-01-01 --to 2019-12-31" if dated else "--term 10"
    graunt(f"simulate truth.json --lives {count} --ages 55-90 {study} --amount 4000 --out {path}")


def visits(path, count):
    """Patients seen at uneven intervals for up to ten years, until there are so many rows. A score raises every intensity."""
    draw = random.Random(1)
    with open(path, "w") as file:
        print("id,age,state,score", file=file)
        patient = 0
        while count > 0:
            patient, score = patient + 1, draw.randint(-20, 20)
            for age, state in history(draw, math.exp(score / 100)):
                print(f"{patient},{age:.6f},{state},{score}", file=file)
                count -= 1


def history(draw, frailty):
    age = visit = draw.uniform(30, 60)
    end, state = age + draw.uniform(3, 10), 1
    while visit < end:
        moves = INTENSITIES[state]
        age += 0.001 + draw.expovariate(frailty * sum(moves.values()))
        while visit < min(age, end):
            yield visit, state
            visit += draw.uniform(0.8, 2)
        state = draw.choices(list(moves), list(moves.values()))[0]
        if state == DEAD:
            if age < end:
                yield age, DEAD
            return


def national_cells(path, years):
    """Ages 0 to 100 under a Lee-Carter model. Counts are large, so a rounded normal stands in for the Poisson."""
    draw, index = random.Random(1), 0
    with open(path, "w") as file:
        print("age,year,deaths,exposure", file=file)
        for year in range(2020 - years, 2020):
            index += draw.gauss(-1, 0.8) * 51 / years
            for age in range(101):
                rate = (0.0005 + 0.015 * math.exp(-2 * age) + math.exp(-9.8 + 0.094 * age)) * math.exp(index * (0.025 - 0.0002 * age))
                exposure = round(350_000 * math.exp(-((age / 78) ** 7)))
                deaths = max(0, round(draw.gauss(rate * exposure, math.sqrt(rate * exposure))))
                print(f"{age},{year},{deaths},{exposure}", file=file)
