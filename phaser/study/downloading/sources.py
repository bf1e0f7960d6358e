"""Gets each of the study's sources from the first of its locations that has it."""

import fcntl
import hashlib
import json
import logging
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit

from phaser.errors import InputError
from phaser.study.downloading.download import Downloader, NoRanges, Unavailable, check_md5
from phaser.study.downloading.remote_bam import download_chromosome
from phaser.study.planning.locations import is_url

logger = logging.getLogger(__name__)


def fetch(
    link: Path,
    record: Path,
    key: str,
    locations: Sequence[str],
    md5: Mapping[str, str],
    config: Mapping[str, Any],
    chromosome: str | None = None,
) -> None:
    """Point `link` at the file, and say in `record` where it came from.

    With `chromosome` the source is a BAM, of which no other chromosome is wanted.
    """
    failures: dict[str, str] = {}
    for location in locations:
        name = Path(unquote(urlsplit(location).path) if is_url(location) else location).name
        try:
            if is_url(location):
                path = _downloaded(location, name, md5, config["downloads"], chromosome)
            else:
                path = _local(Path(location), md5)
        except Unavailable as fault:
            failures[location] = str(fault)
            continue
        for failed, reason in failures.items():
            logger.warning("warning: %s: %s; using %s instead", failed, reason, location)
        link.symlink_to(path.absolute())
        facts = {"key": key, "location": location, "name": name, "passed_over": failures}
        record.write_text(json.dumps(facts, indent=1))
        return
    reasons = "".join(f"\n  {location}: {reason}" for location, reason in failures.items())
    raise InputError(
        f"no location of {key} gave the file:{reasons}\n"
        f"Run again to resume, or set {key} to another URL or a local path."
    )


def _local(path: Path, md5: Mapping[str, str]) -> Path:
    if not path.is_file():
        raise Unavailable("there is no such file")
    check_md5(path, path.name, md5)
    return path


def _downloaded(
    url: str,
    name: str,
    md5: Mapping[str, str],
    downloads: Mapping[str, Any],
    chromosome: str | None,
) -> Path:
    downloader = Downloader(downloads["attempts"], downloads["wait"])
    folder = Path(downloads["folder"]).expanduser() / hashlib.sha256(url.encode()).hexdigest()[:12]
    folder.mkdir(parents=True, exist_ok=True)
    whole = folder / re.sub(r"^\W|[^\w.-]|^$", "_", name)
    with (folder / ".lock").open("w") as lock:
        with suppress(OSError):  # Some network file systems have no locks.
            fcntl.flock(lock, fcntl.LOCK_EX)
        # Only a whole file can be held against its checksum.
        if chromosome and name not in md5 and not whole.exists():
            with suppress(NoRanges):
                return _chromosome_of(downloader, url, whole, chromosome)
        if whole.exists():
            try:
                check_md5(whole, name, md5)
            except Unavailable:
                whole.unlink()
        if not whole.exists():
            downloader.download_checked(url, whole, name, md5)
    return whole


def _chromosome_of(downloader: Downloader, url: str, whole: Path, chromosome: str) -> Path:
    part, index = whole.with_suffix(f".{chromosome}.bam"), whole.with_suffix(".remote-index")
    if part.exists():
        return part
    if not index.exists():
        try:
            address = urlsplit(url)
            downloader.download(address._replace(path=f"{address.path}.bai").geturl(), index)
        except Unavailable as fault:
            logger.info("%s.bai: %s; trying the whole file", url, fault)
            raise NoRanges from fault
    download_chromosome(downloader, url, index, chromosome, part)
    return part
