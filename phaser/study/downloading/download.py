"""Downloads that resume and retry, and are never partial under their final name."""

import ftplib
import hashlib
import http.client
import logging
import time
import urllib.error
import urllib.request
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from phaser import __version__
from phaser.errors import InputError
from phaser.study.downloading.kinds import START_BYTES, Kind, is_web_page
from phaser.study.files.unpack import CHUNK_BYTES, unpacked_chunks

logger = logging.getLogger(__name__)

TIMEOUT_SECONDS, PROBE_SECONDS = 120, 10
LONGEST_WAIT_SECONDS = 600
_PASSING_STATUSES = (408, 425, 429, *range(500, 600))
_HEADERS = {"User-Agent": f"pedmec-phaser/{__version__}"}


class Unavailable(InputError):
    """This location will not give the file; the next may."""


class NoRanges(Unavailable):
    """The server sends whole files only."""


class Stalled(InputError):
    """A fault that may pass has outlasted the attempts. No other data may stand in."""


class Interrupted(Exception):
    """A fault that may pass."""


class Unreachable(Interrupted):
    """There is no such host, no route to it, or nothing that listens."""


@dataclass(frozen=True)
class Downloader:
    attempts: int  # In a row that bring no new byte.
    wait: float  # Seconds before the second attempt; twice as long before each further one.

    def download(self, url: str, target: Path, span: range | None = None) -> None:
        """Get the file, or the bytes in `span`, going on from what an earlier call left."""
        partial = target.with_name(f"{target.name}.partial")
        failures, furthest = 0, _size(partial)
        while True:
            try:
                _transfer(url, partial, span)
                break
            except (Interrupted, Unavailable) as fault:
                # A server that has sent a part of the file has the file, whatever it says now.
                if isinstance(fault, Unavailable) and not furthest:
                    raise
                failures = 0 if _size(partial) > furthest else failures + 1
                furthest = max(furthest, _size(partial))
                if failures >= self.attempts:
                    raise Stalled(f"{fault}, {self.attempts} times in a row") from fault
                pause = min(self.wait * 2 ** max(failures - 1, 0), LONGEST_WAIT_SECONDS)
                logger.info("%s: %s; trying again in %g s", url, fault, pause)
                time.sleep(pause)
        partial.replace(target)
        _version_file(partial).unlink(missing_ok=True)

    def download_checked(
        self, url: str, target: Path, kind: Kind, name: str, md5: Mapping[str, str]
    ) -> None:
        """Keeps a `target` that passes the checks.

        A failed check may come of a bad transfer. Only the same bytes twice show the file itself
        to be wrong.
        """
        if target.exists() and not _objection(target, kind, name, md5):
            return
        unchecked = target.with_name(f"{target.name}.unchecked")
        digests: list[bytes] = []
        while len(digests) < 2:
            if not unchecked.exists():
                self.download(url, unchecked)
            objection = _objection(unchecked, kind, name, md5)
            if not objection:
                unchecked.replace(target)
                return
            logger.info("%s: %s", url, objection)
            with unchecked.open("rb") as stream:
                digests.append(hashlib.file_digest(stream, "sha256").digest())
            unchecked.unlink()
        raise (Unavailable if digests[0] == digests[1] else Stalled)(objection)


def probe(url: str, kind: Kind) -> None:
    """Asks once for the file's first bytes, and raises what a download would meet."""
    headers = _HEADERS | {"Range": f"bytes=0-{START_BYTES - 1}"}
    with _open(urllib.request.Request(url, headers=headers), PROBE_SECONDS) as response:
        start = b""
        while len(start) < START_BYTES and (chunk := _read(response)):
            start += chunk
        if len(start) < min(int(response.headers.get("Content-Length", 0)), START_BYTES):
            raise Interrupted("the connection was cut")
    if not kind.starts_with(start):
        raise Unavailable(f"what the server sent is not {kind.name}")


def _objection(path: Path, kind: Kind, name: str, md5: Mapping[str, str]) -> str:
    if not kind.fits(path):
        return f"what the server sent is not {kind.name}"
    try:
        check_md5(path, name, md5)
    except Unavailable as fault:
        return str(fault)
    return ""


def check_md5(path: Path, name: str, md5: Mapping[str, str]) -> None:
    """`md5` may list the file under `name`, or its unpacked content under that name less .gz."""
    if name in md5:
        with path.open("rb") as stream:
            _compare(iter(lambda: stream.read(CHUNK_BYTES), b""), name, md5)
    elif name.removesuffix(".gz") in md5:
        _compare(unpacked_chunks(path), name.removesuffix(".gz"), md5)


def _compare(chunks: Iterable[bytes], name: str, md5: Mapping[str, str]) -> None:
    digest = hashlib.md5(usedforsecurity=False)
    try:
        for chunk in chunks:
            digest.update(chunk)
    except InputError as error:
        raise Unavailable("it is damaged and cannot be unpacked") from error
    if digest.hexdigest() != md5[name].lower():
        raise Unavailable(
            f"its MD5 checksum is {digest.hexdigest()}, but md5.{name} in the config is {md5[name]}"
        )


def _size(path: Path) -> int:
    return path.stat().st_size if path.exists() else 0


def _version_file(partial: Path) -> Path:
    """Holds the server's name for the version of the file that `partial` is a part of."""
    return partial.with_name(f"{partial.name}.version")


def _transfer(url: str, partial: Path, span: range | None) -> None:
    have, version = _size(partial), _version_file(partial)
    if span and have == len(span):
        return
    headers = dict(_HEADERS)
    if span or have:
        headers["Range"] = (
            f"bytes={span.start + have}-{span.stop - 1}" if span else f"bytes={have}-"
        )
    if have and version.exists():
        headers["If-Range"] = version.read_text()
    with _open(urllib.request.Request(url, headers=headers), TIMEOUT_SECONDS, partial) as response:
        is_part = getattr(response, "status", None) == 206
        chunk = _read(response)
        if not is_part and is_web_page(chunk):
            raise Unavailable("the server sent a web page instead")
        if span and not is_part:
            partial.unlink(missing_ok=True)
            raise Interrupted("the file has changed") if have else NoRanges("it has no ranges")
        tag = response.headers.get("ETag", "W/")
        tag = response.headers.get("Last-Modified") if tag.startswith("W/") else tag
        if tag:
            version.write_text(tag)
        received = 0
        with partial.open("ab" if is_part else "wb") as stream:
            while chunk:
                received += stream.write(chunk)
                chunk = _read(response)
        if received < int(response.headers.get("Content-Length", 0)):
            raise Interrupted("the connection was cut")


def _open(request: urllib.request.Request, timeout: float, partial: Path | None = None) -> Any:
    try:
        return urllib.request.urlopen(request, timeout=timeout)
    except urllib.error.HTTPError as error:
        answer = f"the server answered {error.code} {error.reason}"
        if error.code == 416 and partial and partial.exists():
            partial.unlink()
            raise Interrupted(answer) from error
        raise (Interrupted if error.code in _PASSING_STATUSES else Unavailable)(answer) from error
    except http.client.InvalidURL as error:
        raise Unavailable(f"not a URL ({error})") from error
    except (OSError, http.client.HTTPException) as error:
        if _is_missing_on_ftp(error):
            raise Unavailable("the server answered 550, no such file") from error
        reason = getattr(error, "reason", error)
        is_there = isinstance(reason, TimeoutError | ConnectionResetError)
        raise (Interrupted if is_there else Unreachable)(f"no connection ({reason})") from error


def _is_missing_on_ftp(error: BaseException | None) -> bool:
    while error is not None and not isinstance(error, ftplib.error_perm):
        error = error.__cause__
    return str(error).startswith("550")


def _read(response: Any) -> bytes:
    """Kept apart from writing, so that a full disk is not taken for a bad connection."""
    try:
        return response.read1(CHUNK_BYTES)
    except (OSError, http.client.HTTPException) as error:
        raise Interrupted("the connection was cut") from error
