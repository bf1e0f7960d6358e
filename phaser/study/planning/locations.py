"""Where the workflow's own files and the config's sources are."""

import re
from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[2]
# A wheel carries the workflow inside the package; in a clone it lies beside it.
ROOT = PACKAGE / "bundle" if (PACKAGE / "bundle/Snakefile").is_file() else PACKAGE.parent


def is_url(location: str) -> bool:
    return re.match(r"(https?|ftp)://", location, flags=re.IGNORECASE) is not None


def here_or_bundled(name: str) -> str:
    """A relative path that the working directory lacks may name a file of the workflow's."""
    path = Path(name).expanduser()
    return str(ROOT / path if not path.exists() and (ROOT / path).exists() else path)


def resolve_location(location: str, chromosome: str) -> str:
    location = location.strip().replace("{chromosome}", chromosome)
    return location if is_url(location) else here_or_bundled(location.removeprefix("file://"))
