import gzip
import hashlib
import json
import random

import pysam
import pytest

from phaser.errors import InputError
from phaser.study.downloading.sources import fetch

DATA = random.Random(1).randbytes(100_000)
MD5 = {"data": hashlib.md5(DATA).hexdigest()}


@pytest.fixture
def get(tmp_path, server):
    server.files["/data"] = DATA

    def fetch_from(*places, md5=MD5, chromosome=None, attempts=3):
        link = tmp_path / "link"
        link.unlink(missing_ok=True)
        locations = [
            server.url + place if isinstance(place, str) else str(place) for place in places
        ]
        config = {"downloads": {"folder": tmp_path / "cache", "attempts": attempts, "wait": 0}}
        fetch(link, tmp_path / "record", "sources.panel", locations, md5, config, chromosome)
        return link

    return fetch_from


@pytest.mark.parametrize(
    "faults", [[], [503, 503], [429], ["cut"] * 6, ["cut", "whole"], ["corrupt"], ["cut", 416]]
)
def test_passing_faults_are_overcome(get, server, faults):
    server.faults["/data"] = list(faults)
    assert get("/data").read_bytes() == DATA
    assert len(server.requests) == len(faults) + ("whole" not in faults)


@pytest.mark.parametrize(
    ("faults", "message"),
    [
        ([404], "404 Not Found"),
        ([503] * 3, "503 Service Unavailable, 3 times in a row"),
        (["corrupt"] * 2, f"but md5.data in the config is {MD5['data']}"),
    ],
)
def test_lasting_faults_are_named_and_leave_no_file(get, server, tmp_path, faults, message):
    server.faults["/data"] = faults
    with pytest.raises(InputError, match=rf"(?s)sources\.panel.*/data: .*{message}"):
        get("/data")
    assert not list(tmp_path.rglob("data*"))
    assert not (tmp_path / "link").is_symlink()


@pytest.mark.parametrize("changes", [False, True])
def test_a_later_run_resumes_unless_the_file_has_changed(get, server, tmp_path, changes):
    server.faults["/data"] = ["cut", 503]
    with pytest.raises(InputError):
        get("/data", attempts=1)
    assert not list(tmp_path.rglob("data"))
    server.files["/data"] = expected = DATA[::-1] if changes else DATA
    assert get("/data", md5={}).read_bytes() == expected
    assert server.sent["/data"] == (150_000 if changes else 100_000)


def test_a_finished_download_is_kept(get, server):
    get("/data")
    assert get("/data").read_bytes() == DATA
    assert len(server.requests) == 1


def test_locations_are_tried_in_order(get, server, tmp_path):
    (tmp_path / "own").write_bytes(b"own")
    assert get("/gone", tmp_path / "absent", tmp_path / "own", "/data").read_bytes() == b"own"
    record = json.loads((tmp_path / "record").read_text())
    assert record["location"] == str(tmp_path / "own")
    assert list(record["passed_over"]) == [f"{server.url}/gone", str(tmp_path / "absent")]


def test_a_checksum_may_be_that_of_the_unpacked_file(get, server):
    server.files["/data.gz"] = gzip.compress(DATA[:10]) + gzip.compress(DATA[10:]) + b"trailer"
    assert get("/data.gz").exists()
    with pytest.raises(InputError, match="checksum"):
        get("/data.gz", md5={"data": "0" * 32})


@pytest.fixture
def genome(server, tmp_path):
    """Chromosomes of many blocks, of a part of one, and without reads."""
    rng, path = random.Random(1), tmp_path / "genome.bam"
    counts = {"chr1": 400, "chr2": 1, "chr3": 0, "chr4": 90, "chr5": 400}
    header = {"SQ": [{"SN": name, "LN": 9000} for name in counts], "CO": ["long " * 20_000]}
    with pysam.AlignmentFile(path, "wb", header=header) as bam:
        for contig, count in counts.items():
            for start in range(1, count + 1):
                bases = "".join(rng.choices("ACGT", k=1000))
                line = f"r{start}\t0\t{contig}\t{start}\t60\t1000M\t*\t0\t0\t{bases}\t*"
                bam.write(pysam.AlignedSegment.fromstring(line, bam.header))
    pysam.index(str(path))
    server.files["/g.bam"] = path.read_bytes()
    server.files["/g.bam.bai"] = path.with_suffix(".bam.bai").read_bytes()
    return path


@pytest.mark.parametrize("chromosome", ["1", "2", "4", "5"])
def test_one_chromosome_is_taken_from_a_remote_bam(get, server, genome, chromosome):
    server.faults["/g.bam"] = ["cut", 503, None, "cut"]
    part = get("/g.bam", chromosome=chromosome)
    assert pysam.view(str(part)) == pysam.view(str(genome), f"chr{chromosome}")


@pytest.mark.parametrize(("path", "fault"), [("/g.bam.bai", 404), ("/g.bam", "whole")])
def test_without_index_or_ranges_the_whole_bam_is_taken(get, server, genome, path, fault):
    server.faults[path] = [fault]
    assert get("/g.bam", chromosome="1").read_bytes() == genome.read_bytes()


def test_an_unfit_remote_bam_is_refused(get, server, genome):
    with pytest.raises(InputError, match="no reads on chromosome 3"):
        get("/g.bam", chromosome="3")
    server.faults["/g.bam"] = ["corrupt"] * 2
    with pytest.raises(InputError, match="damaged"):
        get("/g.bam", chromosome="1")
    server.faults.clear()
    assert pysam.view("-c", str(get("/g.bam", chromosome="1"))) == "400\n"
