import re
from dataclasses import replace

import numpy as np
import pysam
import pytest
from matplotlib.colors import to_rgb
from matplotlib.image import imread

from phaser.errors import UsageError
from phaser.study.files.haplotypes import Haplotypes, write_vcf
from phaser.study.files.sequence import write_fasta
from phaser.study.files.tsv import read_tsv
from phaser.study.planning.config import MEMBERS, region_of, technologies_region
from phaser.study.side_studies.technologies.figure import LINES, draw
from phaser.study.side_studies.technologies.jobs import score, simulate_reads
from phaser.study.side_studies.technologies.simulation import TECHNOLOGIES, misread, sequence_reads
from tests.study.planning.test_config import configured

SEQUENCE = np.random.default_rng(0).choice(list(b"ACGT"), 200_000).astype(np.uint8).tobytes()


def reverse_complement(bases):
    return bases.translate(bytes.maketrans(b"ACGT", b"TGCA"))[::-1]


def faultless(name):
    return replace(TECHNOLOGIES[name], qualities={93: 1}, slip_rate=0)


def place_of(read):
    """Its start, and whether it is of the reverse strand."""
    start = SEQUENCE.find(read)
    return (start, False) if start >= 0 else (SEQUENCE.index(reverse_complement(read)), True)


def trio(positions, child):
    bases = [[chr(SEQUENCE[p - 1]), "C" if SEQUENCE[p - 1] == ord("A") else "A"] for p in positions]
    parent = np.array([[0] * len(positions), [1] * len(positions)])
    alleles = {"mother": parent, "father": parent, "child": np.array([child, 1 - np.array(child)])}
    return Haplotypes("20", np.array(positions), np.array(bases).T, alleles)


@pytest.mark.parametrize("name", ["hifi", "nanopore"])
def test_long_reads_cover_both_strands_to_the_very_ends(name):
    depth = np.zeros((2, len(SEQUENCE)))
    for ((read, _),) in sequence_reads(SEQUENCE, 60, faultless(name), np.random.default_rng(1)):
        start, is_reverse = place_of(read)
        depth[int(is_reverse), start : start + len(read)] += 1
    assert depth.mean(axis=1) == pytest.approx([30, 30], rel=0.2)
    assert depth.sum(axis=0)[[100, -100]] == pytest.approx([60, 60], rel=0.4)


def test_mates_face_each_other():
    pairs = list(sequence_reads(SEQUENCE, 1, faultless("illumina"), np.random.default_rng(1)))
    assert len(pairs) == pytest.approx(len(SEQUENCE) / 300, rel=0.01)
    inserts = []
    for pair in pairs:
        places = {is_reverse: start for start, is_reverse in (place_of(read) for read, _ in pair)}
        inserts.append(places[True] + len(pair[0][0]) - places[False])
    assert (np.mean(inserts), np.std(inserts)) == pytest.approx((450, 100), abs=15)


def test_bases_are_wrong_as_often_as_their_qualities_say():
    technology = replace(faultless("illumina"), qualities={3: 1, 10: 3}, indel_share=0)
    ((read, marks),) = misread([SEQUENCE], technology, np.random.default_rng(1))
    bases, true, qualities = (np.frombuffer(text, np.uint8) for text in (read, SEQUENCE, marks))
    assert set(read) == set(b"ACGT")
    assert (qualities == 33 + 3).mean() == pytest.approx(0.25, rel=0.03)
    for quality, chance in ((3, 0.501), (10, 0.1)):
        assert (bases != true)[qualities == 33 + quality].mean() == pytest.approx(chance, rel=0.03)


def test_indels_stay_within_their_own_read():
    technology = replace(faultless("hifi"), qualities={3: 1}, indel_share=1)
    templates = [b"A" * 50, b"C" * 50] * 100
    reads = misread(templates, technology, np.random.default_rng(1))
    assert [set(read) for read, _ in reads] == [set(template) for template in templates]
    assert all(len(read) == len(marks) for read, marks in reads)
    lengths = [len(read) for read, _ in reads]
    assert (np.mean(lengths), np.std(lengths)) == pytest.approx((50, 5), abs=1)


def test_only_long_homopolymers_slip():
    technology = replace(faultless("hifi"), slip_rate=0.03)
    ((read, _),) = misread([b"AAAAACCCCCC" * 20_000], technology, np.random.default_rng(1))
    assert set(re.findall(b"A+", read)) == {b"AAAAA"}
    runs = np.array([len(run) for run in re.findall(b"C+", read)])
    assert ((runs == 5).mean(), (runs == 7).mean()) == pytest.approx((0.015, 0.015), rel=0.2)


def test_each_person_is_sequenced_in_the_region_as_the_seed_decides(tmp_path):
    reference, truth = tmp_path / "ref.fa", tmp_path / "truth.vcf"
    write_fasta(reference, {"20": SEQUENCE})
    sites = trio([1500], [0])
    write_vcf(truth, sites.with_alleles(sites.alleles | {"father": np.zeros((2, 1), int)}), True)
    fastqs = [tmp_path / f"{member}.fastq" for member in MEMBERS]

    def simulated(seed):
        simulate_reads(reference, truth, fastqs, "illumina", 60, "20:1001-4000", seed)
        return [path.read_bytes() for path in fastqs]

    assert simulated(2) != simulated(1) == simulated(1)
    alt = SEQUENCE[1490:1499] + sites.bases[1, 0].encode() + SEQUENCE[1500:1509]
    assert [alt in path.read_bytes() for path in fastqs] == [True, False, True]
    reads = list(pysam.FastxFile(str(fastqs[0])))
    names = [read.name for read in reads]
    assert names[::2] == names[1::2]
    assert len(set(names)) == len(names) / 2
    assert sum(len(read.sequence) for read in reads) == pytest.approx(60 * 3000, rel=0.15)


@pytest.fixture
def scored(tmp_path):
    """The peers' files hold one person each, and lack the last two of ten SNPs."""
    positions = list(range(100, 1100, 100))
    write_vcf(tmp_path / "truth.vcf", trio(positions, [0] * 10), True)
    found = trio(positions[:8], [0] * 4 + [1] * 4)
    for member in MEMBERS:
        write_vcf(tmp_path / member, found.with_alleles({member: found.alleles[member]}), True)
    run = {"technology": "hifi", "coverage": 2, "replicate": 1}
    runs = [run | {"method": method} for method in ["both", *["whatshap-shapeit4"] * 3]]
    phased = [tmp_path / name for name in ("truth.vcf", *MEMBERS)]
    score(phased[:1], phased, tmp_path / "people.tsv", tmp_path / "table.tsv", runs, [])
    return tmp_path / "table.tsv"


def test_dropped_calls_count_as_unphased(scored):
    columns = ("method", "phased", "errors", "unphased_fraction")
    assert [[row[column] for column in columns] for row in read_tsv(scored)] == [
        ["both", 27, 0, 0.1],
        ["whatshap-shapeit4", 21, 1, 0.3],
    ]


@pytest.mark.filterwarnings("error")
def test_the_figure_has_only_the_methods_that_ran(scored, tmp_path):
    draw(scored, tmp_path / "f.png", tmp_path / "f.pdf")
    pixels = imread(tmp_path / "f.png").reshape(-1, 4)
    inked = pixels[pixels[:, 0] < 1, :3]
    drawn = {
        method
        for method, (_, colour, _) in LINES.items()
        if np.isclose(inked, to_rgb(colour), atol=0.003).all(axis=1).any()
    }
    # WhatsHap's grey is also that of the legend's circles.
    assert drawn - {"whatshap"} == {"both", "whatshap-shapeit4"}


def test_settings():
    config = configured("technologies={region: null, coverages: {hifi: [10, 0.5], nanopore: null}}")
    assert config["technologies"]["coverages"] == {"illumina": [2, 10, 30], "hifi": [0.5, 10]}
    assert technologies_region(config) == region_of(config) != technologies_region(configured())


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ("{region: 9-1}", "technologies.region: '9-1' is not a region"),
        ("{coverages: {ilumina: [2]}}", "did you mean illumina?"),
        ("{coverages: {hifi: [0]}}", "technologies.coverages.hifi.0"),
    ],
)
def test_bad_settings_are_refused(entry, message):
    with pytest.raises(UsageError, match=re.escape(message)):
        configured(f"technologies={entry}")
