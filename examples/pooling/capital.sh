#!/bin/sh
# Capital for mis-estimation falls as simulated schemes are pooled. Run it from the root of the repository, with graunt on the path.
set -e
scheme=examples/data/simulated-scheme
models=$(mktemp -d)
trap 'rm -r "$models"' EXIT

graunt fit law $scheme-1.csv --terms benefit --save "$models/1-alone.json" > /dev/null
graunt fit law $scheme-3.csv --terms "benefit + area" --save "$models/3-alone.json" > /dev/null
graunt fit pooled $scheme-[123].csv --terms "benefit + area" --save "$models/three-pooled.json" > /dev/null
graunt fit pooled $scheme-[1234].csv --terms "benefit + area" --save "$models/four-pooled.json" > /dev/null

for book in 1 3; do
  for model in $book-alone three-pooled four-pooled; do
    printf 'Book %s, %-13s' $book "$model"
    graunt capital "$models/$model.json" examples/data/simulated-book-$book.csv --interest 0.01 | grep 'Capital ratio at'
  done
done
