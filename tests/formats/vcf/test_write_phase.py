"""Old phase goes whole, new phase fits its fields, and width costs no memory."""

import tracemalloc
from pathlib import Path

import numpy as np
import pytest

from phaser.cli.main import run
from phaser.data.edits import CallEdits
from phaser.data.fields import LARGEST_NAME, TAGS, set_names
from phaser.data.outcome import NONE
from phaser.formats.vcf.contig_text import contig_texts
from phaser.formats.vcf.known_phase import set_numbers
from phaser.formats.vcf.read_phase import stated_phase
from phaser.formats.vcf.stream import VcfSource
from phaser.formats.vcf.write_phase import edited_chunks, shelved
from tests.evaluation.phasings import write_vcf
from tests.world import phase, read_calls, rows_of


def edits_at(records):
    count = len(records)
    tags = np.tile(np.array([7, 30, *[NONE] * (len(TAGS) - 2)], np.int32), (count, 1))
    return CallEdits(np.array(records, np.int64), np.tile(np.int16([1, 0]), (count, 1)), tags)


def rewritten(record, edited=()):
    with VcfSource(write_vcf(Path("in"), [f"1 5 A C,G {record}"], ["a", "b"])) as source:
        [contig] = contig_texts(source)
        line = b"".join(edited_chunks(contig, {"a": edits_at(edited)})).decode()
    return " ".join(line.split()[8:])


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("GT:PS 1|0|1:5 1|0|1:5", "GT:PS 0/1/1:. 1|0|1:5"),
        ("GT:PS |2/0|.|0:5 .", "GT:PS ./0/0/2:. ."),
        ("GT:PS |1:5 1", "GT:PS 1:. 1"),
        ("GT 1/0/1 1", "GT 1/0/1 1"),
        ("GT:PSL:PSO:PSQ:DP 1|0:a,b:1,2:9,9:4 1|0:a,b", "GT:PSL:PSO:PSQ:DP 0/1:.:.:.:4 1|0:a,b"),
        ("GT:IMP:HP |1/0:1:5-1,5-2 .", "GT:IMP:HP 0/1:1:. ."),
    ],
)
def test_old_phase_is_gone_where_we_phase_and_whole_elsewhere(old, new):
    assert rewritten(old) == new


def test_a_call_never_has_both_ps_and_psl():
    assert rewritten("GT:PSL 0|1:a,a .", [0]) == "GT:PSL:PS:PQ 1|0:.:7:30 ."


@pytest.mark.parametrize(
    ("call", "expected"),
    [
        ("1|0:a,a", (b"a", False)),
        ("1|0:a,b", (b"a", False)),
        ("1|0:b,a", (b"a", True)),
        ("|1/0:a,.", (b"a", False)),
        ("1|0:.,a", (b"a", True)),
        ("1|0:.,.:9", (b"9", False)),
        ("1/0:a,a", (None, False)),
    ],
)
def test_psl_names_the_set(call, expected):
    tags = dict(zip([b"GT", b"PSL", b"PS"], call.encode().split(b":"), strict=False))
    assert stated_phase(tags) == expected


def test_sets_get_distinct_names_that_fit_32_bits():
    positions = np.array([1, 3, LARGEST_NAME, LARGEST_NAME, 2**31 + 5, 2**31 + 6, 2**40])
    names = set_names(positions, np.array([0, 1, 2, 3, 4, 4, NONE]))
    assert names.tolist() == [1, 3, LARGEST_NAME, 2, 4, 4, NONE]
    first_positions = {b"a": 5, b"b": 5, b"6": 90, b"06": 100, b"9999999999": 200}
    assert set_numbers(first_positions).tolist() == [5, 7, 6, 100, 200]


@pytest.mark.parametrize("command", ["phase --ped in.ped", "cohort"])
def test_calls_past_32_bits_are_phased(command):
    calls = "GT:AD 0/1:9,9 0/0:9,0 1/1:0,9"
    records = [f"1 {2**32 + offset} A C {calls}" for offset in (0, 9)]
    write_vcf(Path("in"), records, ["kid", "dad", "mum"])
    Path("in.ped").write_text("f kid dad mum 0 0\n")
    assert run([*command.split(), "-o", "out.vcf", "in"]) == 0
    assert [(call.is_phased, call.get("PS")) for call in read_calls()["kid"]] == [(True, 1)] * 2


def test_an_empty_last_call_is_a_call():
    Path("in.ped").write_text("f kid dad 0 0 0\n")
    text = write_vcf(Path("in"), ["1 5 A C LAA 1 EMPTY"], ["kid", "dad"]).read_text()
    Path("in").write_text(text.replace("EMPTY", ""))
    for command in ("phase --ped in.ped", "unphase"):
        assert run([*command.split(), "-o", "out.vcf", "in"]) == 0
        assert Path("out.vcf").read_text().endswith("\tLAA\t1\t\n")


def test_many_families_are_phased_as_few(monkeypatch):
    monkeypatch.setattr("phaser.formats.vcf.stream.CHUNK_BYTES", 500)
    monkeypatch.setattr("phaser.formats.vcf.contig_text.IN_MEMORY_BYTES", 1000)
    trios = ["0/1 0/0 1/1", "0/1 1/1 0/1", "0/0 0/1 0/1"]
    results = []
    for count in (1, 9):
        records = [f"1 {n + 1} A C GT " + f"{trios[n % 3]} " * count for n in range(20)]
        write_vcf(Path("in"), records, [f"{role}{n}" for n in range(count) for role in "kdm"])
        Path("in.ped").write_text("".join(f"f k{n} d{n} m{n} 0 0\n" for n in range(count)))
        phase("--ped", "in.ped", "in")
        results.append([row[9:] for row in rows_of("out.vcf")])
    assert results[1] == [row * 9 for row in results[0]] and "|" in results[0][0][0]


def test_memory_does_not_grow_with_all_samples_calls(monkeypatch):
    monkeypatch.setattr("phaser.formats.vcf.stream.CHUNK_BYTES", 100_000)
    monkeypatch.setattr("phaser.formats.vcf.contig_text.IN_MEMORY_BYTES", 0)
    samples, count = [f"s{n}" for n in range(100)], 5000
    rewritten("GT 0 0")  # loads the kernel
    write_vcf(Path("in"), [f"1 {n + 1} A C GT:DP" + " 0/1:9" * 100 for n in range(count)], samples)
    with VcfSource(Path("in")) as source:
        [contig] = contig_texts(source)
        tracemalloc.start()
        edits = {}
        for name in samples:
            edits |= shelved(contig, {name: edits_at(range(count))})
        phased = sum(chunk.count(b"\t1|0:9:7:30") for chunk in edited_chunks(contig, edits))
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        contig.close()
    assert phased == count * len(samples)
    assert peak < 3_000_000  # The edits alone are 16 MB.
