"""Puts tables into the docs, each between the marker comments that have its name."""

import argparse
import re
from pathlib import Path

TABLE = re.compile(r"<!-- table (\S+) -->.*?<!-- end -->", re.DOTALL)
ROOT = Path(__file__).parents[1]


def publish(source: Path, pages: list[Path]) -> None:
    tables = {found[1]: found[0] for found in TABLE.finditer(source.read_text())}
    texts = {page: page.read_text() for page in pages}
    if not tables.keys() & {name for text in texts.values() for name in TABLE.findall(text)}:
        raise SystemExit(f"error: {source}: it has none of the docs' tables")
    for page, text in texts.items():
        new = TABLE.sub(lambda found: tables.get(found[1], found[0]), text)
        if new != text:
            page.write_text(new)
            print(f"changed {page}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", type=Path, help="such as results/demo/accuracy.md")
    publish(parser.parse_args().tables, [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))])
