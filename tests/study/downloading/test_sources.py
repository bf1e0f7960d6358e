import gzip
import hashlib
import json
import random

import pysam
import pytest

from phaser.errors import InputError
from phaser.study.downloading.sources import fetch
from phaser.study.planning.locations import ROOT

DATA = b"##fileformat=VCFv4.2\n".ljust(30) + random.Random(1).randbytes(99_970)
MAP = b"pos\tchr\tcM\n1\t20\t0\n900\t20\t0.1\n"
MD5 = {"data": hashlib.md5(DATA).hexdigest()}


@pytest.fixture
def get(tmp_path, server):
    server.files["/data"] = DATA

    def fetch_from(*places, md5=MD5, region=None, attempts=3, key="panel"):
        link = tmp_path / "link"
        link.unlink(missing_ok=True)
        locations = [
            server.url + place if isinstance(place, str) else str(place) for place in places
        ]
        config = {"downloads": {"folder": tmp_path / "cache", "attempts": attempts, "wait": 0}}
        key = "sources.child.reads" if region else f"sources.{key}"
        fetch(link, tmp_path / "record", key, locations, md5, config, region)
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
    server.files["/data"] = expected = DATA[:30] + DATA[:29:-1] if changes else DATA
    assert get("/data", md5={}).read_bytes() == expected
    assert server.sent["/data"] == (150_000 if changes else 100_000)


@pytest.mark.parametrize("fault", [503, 429, 404, "home"])
def test_a_begun_file_is_not_given_up_for_another(get, server, fault):
    server.files["/other"] = DATA[:50]
    server.faults["/data"] = ["cut", *[fault] * 3]
    with pytest.raises(InputError, match=r"no other location was tried\. Run again to resume"):
        get("/data", "/other")
    assert get("/data", "/other").read_bytes() == DATA
    assert (server.sent["/data"], server.sent["/other"]) == (len(DATA), 0)


def test_a_busy_server_is_not_given_up_for_another(get, server):
    server.files["/other"] = DATA[:50]
    server.faults["/data"] = [503] * 3
    with pytest.raises(InputError, match="no other location was tried"):
        get("/data", "/other")
    assert not server.sent["/other"]


@pytest.mark.parametrize(
    ("answer", "reason"),
    [
        ("home", "a web page"),
        (b"\n <script>go(1, 2)</script>", "a web page"),
        (gzip.compress(b"<html>1 2"), "not a genetic map"),
        (b"This site has moved.\n", "not a genetic map"),
        (b"", "not a genetic map"),
    ],
    ids=["redirect", "page", "packed page", "notice", "nothing"],
)
def test_what_is_no_map_is_passed_over_and_not_kept(get, server, tmp_path, answer, reason):
    server.files |= {"/old": answer, "/new": MAP}
    server.faults["/old"] = ["home"] * (answer == "home")
    assert get("/old", "/new", key="genetic_map").read_bytes() == MAP
    passed_over = json.loads((tmp_path / "record").read_text())["passed_over"]
    assert reason in passed_over[f"{server.url}/old"]
    assert not list(tmp_path.rglob("old*"))


def test_a_web_page_that_was_kept_earlier_is_replaced(get, server):
    server.files["/map"] = MAP
    get("/map", key="genetic_map").resolve().write_bytes(server.files["/"])
    assert get("/map", key="genetic_map").read_bytes() == MAP


@pytest.mark.parametrize("key", ["reference", "child.calls", "child.truth", "child.reads"])
def test_a_file_of_another_kind_is_refused(get, server, key):
    server.files["/map"] = MAP
    with pytest.raises(InputError, match=r"what the server sent is not a (FASTA|VCF|BAM)"):
        get("/map", key=key)


@pytest.mark.parametrize(
    ("key", "name"),
    [
        ("panel", "panel.vcf.gz"),
        ("reference", "reference.fa.gz"),
        ("genetic_map", "genetic_map.txt.gz"),
    ],
)
def test_real_files_are_of_their_kind(get, server, key, name):
    server.files["/file"] = (ROOT / "resources/demo" / name).read_bytes()
    assert get("/file", key=key).read_bytes() == server.files["/file"]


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
    server.files.clear()
    assert get("/data.gz").exists(), "a mistyped checksum must not cost the download"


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
    part = get("/g.bam", region=chromosome)
    assert pysam.view(str(part)) == pysam.view(str(genome), f"chr{chromosome}")


@pytest.mark.parametrize(("path", "fault"), [("/g.bam.bai", 404), ("/g.bam", "whole")])
def test_without_index_or_ranges_the_whole_bam_is_taken(get, server, genome, path, fault):
    server.faults[path] = [fault]
    assert get("/g.bam", region="1").read_bytes() == genome.read_bytes()


def test_an_unfit_remote_bam_is_refused(get, server, genome):
    with pytest.raises(InputError, match="no reads on chromosome 3"):
        get("/g.bam", region="3")
    server.faults["/g.bam"] = ["corrupt"] * 2
    with pytest.raises(InputError, match="damaged"):
        get("/g.bam", region="1")
    server.faults.clear()
    assert pysam.view("-c", str(get("/g.bam", region="1"))) == "400\n"


def test_a_busy_index_does_not_start_the_whole_download(get, server, genome):
    server.faults["/g.bam.bai"] = [503] * 3
    with pytest.raises(InputError, match="for its index, the server answered 503"):
        get("/g.bam", "/other.bam", region="1")
    assert {path for path, _ in server.requests} == {"/g.bam.bai"}
    assert pysam.view("-c", str(get("/g.bam", region="1"))) == "400\n"


@pytest.mark.parametrize("fault", [503, 404])
def test_a_begun_chromosome_is_resumed_not_given_up(get, server, genome, fault):
    server.files["/other.bam"] = server.files["/g.bam"]
    server.faults["/g.bam"] = [None, "cut", *[fault] * 3]
    with pytest.raises(InputError, match="no other location was tried"):
        get("/g.bam", "/other.bam", region="1")
    part = get("/g.bam", "/other.bam", region="1")
    assert pysam.view(str(part)) == pysam.view(str(genome), "chr1")
    starts = [span.partition("-")[0] for path, span in server.requests if path == "/g.bam"]
    assert starts[1] != starts[2] == starts[-1]
    assert not server.sent["/other.bam"]


@pytest.fixture
def long_chromosome(server, tmp_path):
    """Reads of all lengths, which thus lie in bins of several levels; none from 600 to 800 kb."""
    rng, path = random.Random(2), tmp_path / "long.bam"
    with pysam.AlignmentFile(path, "wb", header={"SQ": [{"SN": "1", "LN": 2_000_000}]}) as bam:
        for start in [*range(1, 550_000, 400), *range(800_000, 1_900_000, 400)]:
            bases, gap = "".join(rng.choices("ACGT", k=1000)), rng.choice([1, 1, 9000, 40_000])
            line = f"r{start}\t0\t1\t{start}\t60\t500M{gap}D500M\t*\t0\t0\t{bases}\t*"
            bam.write(pysam.AlignedSegment.fromstring(line, bam.header))
    pysam.index(str(path))
    server.files["/l.bam"] = path.read_bytes()
    server.files["/l.bam.bai"] = path.with_suffix(".bam.bai").read_bytes()
    return path


def test_a_region_has_all_the_reads_that_samtools_finds(get, long_chromosome, tmp_path):
    rng = random.Random(3)
    starts = [1, 16_384, 16_385, 131_072, 540_000, 1_899_000, *rng.sample(range(1, 500_000), 10)]
    for start in starts:
        region = f"1:{start}-{start + rng.choice([1, 16_383, 300_000])}"
        pysam.index(str(get("/l.bam", region=region)), str(tmp_path / "link.bai"))
        wanted = pysam.view(str(long_chromosome), region)
        assert pysam.view(str(tmp_path / "link"), region) == wanted != ""


def test_a_checksum_forces_the_whole_file_only_for_a_whole_chromosome(get, server, long_chromosome):
    data = server.files["/l.bam"]
    md5 = {"l.bam": hashlib.md5(data).hexdigest()}
    get("/l.bam", region="1:1000000-1050000", md5=md5)
    assert server.sent["/l.bam"] < len(data) / 4
    server.faults["/l.bam"] = ["corrupt"]
    assert get("/l.bam", region="1", md5=md5).read_bytes() == data
