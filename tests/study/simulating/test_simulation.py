import sys

import numpy as np
import pysam
import pytest

from phaser.errors import InputError
from phaser.study.files.haplotypes import Haplotypes, write_vcf
from phaser.study.files.sequence import write_fasta
from phaser.study.simulating.genomes import write_haplotypes
from phaser.study.simulating.meiosis import Conception, Meiosis
from phaser.study.simulating.pbsim import simulate_reads
from tests.study.running import needs_tools

PROFILE = {"read_length": 8500, "read_length_sd": 5500, "accuracy": 0.85}


def test_crossovers_follow_haldane():
    rng = np.random.default_rng(1)
    passed = np.array(
        [Meiosis.draw(np.array([0, 0, 10, 60]), rng).transmitted for _ in range(5000)]
    )
    assert passed[:, 0].mean() == pytest.approx(0.5, abs=0.025)
    recombined = (passed[:, 1:] != passed[:, :1]).mean(axis=0)
    assert recombined == pytest.approx([0, 0.0906, 0.3494], abs=0.02)


def test_a_child_is_a_mosaic_of_its_parents():
    conception = Conception(Meiosis(np.array([0, 0, 1])), Meiosis(np.array([1, 0, 0])))
    father, mother = np.arange(12).reshape(2, 2, 3)
    assert conception.child(father, mother).tolist() == [[0, 1, 5], [9, 7, 8]]
    assert conception.paternal.crossovers.tolist() == [2]


def test_a_minimum_of_crossovers_is_met_or_refused():
    rng = np.random.default_rng(1)
    for _ in range(10):
        conception = Conception.draw(np.linspace(0, 2, 5), rng, min_crossovers=1)
        assert len(conception.paternal.crossovers) + len(conception.maternal.crossovers) >= 1
    with pytest.raises(InputError, match="min_crossovers"):
        Conception.draw(np.zeros(2), rng, min_crossovers=1)


def test_haplotypes_carry_the_alleles_and_need_the_right_reference(tmp_path):
    reference, truth, fasta = (tmp_path / name for name in ("r.fa", "t.vcf.gz", "h.fa"))
    rows = [(4, "CT", [(0, 1)]), (6, "TA", [(1, 0)])]
    write_vcf(truth, Haplotypes.from_rows("1", ["a"], rows), phased=True)
    write_fasta(reference, {"1": b"NNACGTACG"})
    write_haplotypes(reference, truth, fasta, "a", "1:1-7")
    assert fasta.read_text() == ">a_1\nACGAA\n>a_2\nATGTA\n"
    write_fasta(reference, {"1": b"NNAGGTACG"})
    with pytest.raises(InputError, match="1 of 2 SNPs, first at 4"):
        write_haplotypes(reference, truth, fasta, "a", "1")


@needs_tools
def test_reads_have_the_depth_length_and_accuracy_asked_for(tmp_path):
    fasta, fastq = tmp_path / "a b.fa", tmp_path / "reads.fq"
    bases = np.random.default_rng(1).choice(np.frombuffer(b"ACGT", np.uint8), 200_000).tobytes()
    write_fasta(fasta, {"one": bases, "two": bases})
    simulate_reads(fasta, fastq, 10, PROFILE, seed=1, prefix="x")
    reads = {read.name: read.get_quality_array() for read in pysam.FastxFile(fastq)}
    qualities = np.concatenate(list(reads.values()))
    assert len(qualities) == pytest.approx(4e6, rel=0.01)
    assert len(qualities) / len(reads) == pytest.approx(8500, rel=0.1)
    assert np.mean(10 ** (qualities / -10)) == pytest.approx(0.15, abs=0.01)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a b.fa", "reads.fq"]


def test_pbsim3_is_told_apart_and_its_packed_output_read(tmp_path, monkeypatch):
    for folder in ("bin", "data"):
        (tmp_path / folder).mkdir()
    (tmp_path / "data/QSHMM-RSII.model").touch()
    (tmp_path / "bin/pbsim").write_text(
        f"#!{sys.executable}\n"
        "import gzip, os, sys\n"
        "options = dict(zip(sys.argv[1::2], sys.argv[2::2])) or sys.exit('--strategy')\n"
        "assert os.path.exists(options['--qshmm']) and options['--genome'].endswith('h.fa')\n"
        "open('sd_0001.fq.gz', 'wb').write(gzip.compress(b'@S1_1\\nAC\\n+S1_1\\n++\\n'))\n"
    )
    (tmp_path / "bin/pbsim").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path / "bin"))
    simulate_reads(tmp_path / "h.fa", tmp_path / "reads.fq", 1, PROFILE, seed=1, prefix="x")
    assert (tmp_path / "reads.fq").read_text() == "@x_S1_1\nAC\n+\n++\n"
