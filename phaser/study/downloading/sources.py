"""Gets each of the study's sources from the first of its locations that has it."""

import fcntl
import json
import logging
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from phaser.errors import InputError
from phaser.study.downloading.availability import copies_of, file_name
from phaser.study.downloading.download import Downloader, NoRanges, Stalled, Unavailable, check_md5
from phaser.study.downloading.kinds import BAM_INDEX, KINDS, Kind
from phaser.study.downloading.remote_bam import download_region
from phaser.study.planning.locations import is_url
from phaser.study.planning.region import Region

logger = logging.getLogger(__name__)


def fetch(
    link: Path,
    record: Path,
    key: str,
    locations: Sequence[str],
    md5: Mapping[str, str],
    config: Mapping[str, Any],
    region: str | None = None,
) -> None:
    """Point `link` at the file, and say in `record` where it came from.

    With `region` the source is a BAM, of which no other reads are wanted.
    """
    kind, span = KINDS[key.rpartition(".")[2]], Region.parse(region) if region else None
    failures: dict[str, str] = {}
    for location in locations:
        name = file_name(location)
        try:
            if is_url(location):
                path = _downloaded(location, kind, name, md5, config["downloads"], span)
            else:
                path = _local(Path(location), md5)
        except Unavailable as fault:
            failures[location] = str(fault)
            continue
        except Stalled as fault:
            raise InputError(
                f"{key}: {location}: {fault}.\nThat may pass, so no other location was tried. Run "
                f"again to resume; if it lasts, take this location out of {key}."
            ) from fault
        for failed, reason in failures.items():
            logger.warning("warning: %s: %s; using %s instead", failed, reason, location)
        link.symlink_to(path.absolute())
        facts = {"key": key, "location": location, "name": name, "passed_over": failures}
        record.write_text(json.dumps(facts, indent=1))
        return
    reasons = "".join(f"\n  {location}: {reason}" for location, reason in failures.items())
    raise InputError(
        f"no location of {key} gave the file:{reasons}\nSet {key} to another URL or a local path."
    )


def _local(path: Path, md5: Mapping[str, str]) -> Path:
    if not path.is_file():
        raise Unavailable("there is no such file")
    check_md5(path, path.name, md5)
    return path


def _downloaded(
    url: str,
    kind: Kind,
    name: str,
    md5: Mapping[str, str],
    downloads: Mapping[str, Any],
    span: Region | None,
) -> Path:
    downloader = Downloader(downloads["attempts"], downloads["wait"])
    whole, *parts = copies_of(url, downloads["folder"], span)
    whole.parent.mkdir(parents=True, exist_ok=True)
    with (whole.parent / ".lock").open("w") as lock:
        with suppress(OSError):  # Some network file systems have no locks.
            fcntl.flock(lock, fcntl.LOCK_EX)
        # Only a whole file can be held against its checksum, but a region is not worth that.
        is_here = whole.exists() and kind.fits(whole)
        if span and not is_here and not (name in md5 and span.is_whole):
            try:
                return _part_of(downloader, url, span, whole, *parts)
            except NoRanges as fault:
                logger.warning("warning: %s: %s; asking for the whole file", url, fault)
        downloader.download_checked(url, whole, kind, name, md5)
    return whole


def _part_of(
    downloader: Downloader, url: str, span: Region, whole: Path, chromosome: Path, part: Path
) -> Path:
    if chromosome.exists():
        return chromosome
    if not part.exists():
        address, index = urlsplit(url), whole.with_suffix(".remote-index")
        index_url = address._replace(path=f"{address.path}.bai").geturl()
        try:
            downloader.download_checked(index_url, index, BAM_INDEX, index.name, {})
        except Unavailable as fault:
            raise NoRanges(f"it has no index ({fault})") from fault
        except Stalled as fault:
            raise Stalled(f"for its index, {fault}") from fault
        download_region(downloader, url, index, span, part)
    return part
