"""Writes the four simulated schemes and two books in examples/data. Run it from the root of the repository."""
import csv
import math
import random

INTERCEPT, SLOPE = -11.41, 0.109
BENEFIT = {"Low": 0, "High": -0.21}
AREA = {"G0": 0, "G1": -0.22, "G2": -0.43}
SHARES = {("Low", "G0"): 0.19, ("Low", "G1"): 0.43, ("Low", "G2"): 0.13,
          ("High", "G0"): 0.03, ("High", "G1"): 0.13, ("High", "G2"): 0.09}
MEDIAN_PENSION = {"Low": 3000, "High": 12000}
YEARS = 17
SCHEMES = [(3748, ["benefit"]), (3748, ["area"]), (937, ["benefit", "area"]), (10308, [])]


def life():
    benefit, area = random.choices(list(SHARES), list(SHARES.values()))[0]
    if random.random() < 0.3:  # Already retired when the study starts.
        entry, watched = random.triangular(60, 90, 62), YEARS
    else:
        entry, watched = random.uniform(60, 66), YEARS * random.random()
    level = math.exp(INTERCEPT + BENEFIT[benefit] + AREA[area])
    death = math.log(math.exp(SLOPE * entry) - SLOPE * math.log(1 - random.random()) / level) / SLOPE
    entry_age = round(entry, 2)
    exit_age = max(min(death, entry + watched), entry_age + 0.01)
    return {"entry_age": f"{entry_age:.2f}", "exit_age": f"{exit_age:.2f}", "age": f"{exit_age:.1f}",
            "status": int(death < entry + watched), "benefit": benefit, "area": area,
            "amount": round(MEDIAN_PENSION[benefit] * math.exp(random.uniform(-0.7, 0.7)))}


def write(name, columns, rows):
    with open(f"examples/data/{name}.csv", "w", newline="") as file:
        writer = csv.DictWriter(file, columns, extrasaction="ignore", lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)


random.seed(1)
for number, (size, factors) in enumerate(SCHEMES, start=1):
    lives = [life() for _ in range(size)]
    write(f"simulated-scheme-{number}", ["entry_age", "exit_age", "status", *factors], lives)
    if "benefit" in factors:
        write(f"simulated-book-{number}", ["age", "amount", *factors], [row for row in lives if not row["status"]])
write("simulated-composition", ["benefit", "area", "share"],
      [{"benefit": benefit, "area": area, "share": share} for (benefit, area), share in SHARES.items()])
