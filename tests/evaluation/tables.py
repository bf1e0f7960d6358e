import csv
from pathlib import Path


def rows(name):
    return list(csv.DictReader(Path(name).read_text().splitlines(), delimiter="\t"))


def columns(name, *titles):
    return [tuple(row[title] for title in titles) for row in rows(name)]
