"""Which sources cannot be had. Snakemake itself asks, so nothing here may import numpy."""

import hashlib
import re
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from urllib.parse import unquote, urlsplit

from phaser.errors import InputError
from phaser.study.downloading.download import Interrupted, Unavailable, Unreachable, probe
from phaser.study.downloading.kinds import KINDS
from phaser.study.planning.locations import is_url
from phaser.study.planning.region import Region

AT_ONCE = 4  # NCBI answers 503 to clients that ask for much more.


def file_name(location: str) -> str:
    return Path(unquote(urlsplit(location).path) if is_url(location) else location).name


def copies_of(url: str, folder: str, span: Region | None) -> list[Path]:
    """Where the whole file is kept; for a BAM then its chromosome, and its region."""
    own = Path(folder).expanduser() / hashlib.sha256(url.encode()).hexdigest()[:12]
    whole = own / re.sub(r"^\W|[^\w.-]|^$", "_", file_name(url))
    places = (span.chromosome, str(span).replace(":", "_")) if span else ()
    return [whole, *(whole.with_suffix(f".{place}.bam") for place in places)]


def check_sources(sources: Mapping[str, Sequence[str]], folder: str, region: Region) -> str:
    """Refuses those that cannot be had, and returns a warning of any whose servers are busy."""
    with ThreadPoolExecutor(AT_ONCE) as pool:
        found = list(pool.map(lambda key: _trouble(key, sources[key], folder, region), sources))
    report = "".join(text for _, text in found)
    if any(is_lost for is_lost, _ in found):
        raise InputError(
            f"these sources cannot be had, so no job was started:{report}\nSet each key to another "
            "URL or a local path. No location is tried after one without a connection: run again, "
            "or take it out."
        )
    return report and f"these sources may be busy, and the downloads will keep trying:{report}"


def _trouble(key: str, locations: Sequence[str], folder: str, region: Region) -> tuple[bool, str]:
    """Whether the source is lost, and why. The locations are taken in the download's order."""
    kind, text = key.rpartition(".")[2], f"\n  {key}"
    span = region if kind == "reads" else None
    for location in locations:
        try:
            if not is_url(location):
                if not Path(location).is_file():
                    raise Unavailable("there is no such file")
            elif not any(copy.exists() for copy in copies_of(location, folder, span)):
                probe(location, KINDS[kind])
            return False, ""
        except (Unavailable, Interrupted) as fault:
            text += f"\n    {location}: {fault}"
            if isinstance(fault, Interrupted):
                return isinstance(fault, Unreachable), text
    return True, text
