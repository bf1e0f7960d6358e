"""The target `families`: its sheet, its resources and a run with bad families among good ones."""

import json
import os
import re
import shutil
from contextlib import chdir
from html import unescape
from pathlib import Path

import pysam
import pytest

from phaser.errors import InputError
from phaser.study.families.jobs import Batch, write_pedigree
from phaser.study.families.page import write_index
from phaser.study.families.sheet import FOLDER_NAME, folder_of, read_sheet
from tests.study.running import path_without, planned, workflow
from tests.world import World, phase

HEADER = "family\tsample\tfather\tmother\tsex\tcalls\treads\n"
PLAIN = HEADER + "A\tkid\tdad\t0\tF\ta b.vcf\tkid.bam\nA\tdad\t\t\t1\ta b.vcf\t\n"
ODD = "../a 'b' $(c) {d} <e>"


def batch_of(text, **settings):
    Path("sheet.tsv").write_text(text)
    return Batch(
        {"sheet": "sheet.tsv", "also_vcf": {}, "tag": False, "options": ""} | settings, "r"
    )


def trio(family, calls, reads=None):
    people = {"child": "father\tmother\t", "father": "0\t0\tM", "mother": "\t\tfemale"}
    return "".join(
        f"{family}\t{name}\t{rest}\t{calls}\t{f'{reads}/{name}.bam' if reads else ''}\n"
        for name, rest in people.items()
    )


@pytest.mark.parametrize(
    "data",
    [
        PLAIN.replace("\n", "\r\n").encode("utf-16"),
        PLAIN.replace("\t", ",").encode("utf-8-sig"),
        ("sep=;\nOur families;;\n\n" + PLAIN.replace("\t", " ; ") + ";;;\n# a remark\n").encode(),
        re.sub(r"[^\t\n]+", r'"\g<0>"', "\t" + PLAIN).replace("\n", "\t\t\n\t").encode(),
        (PLAIN.replace("\t\n", "\n") + HEADER).encode(),
        b"Reads,Notes,CALLS,Sex,Mother ID,Father ID,Sample,Family\n"
        b'kid.bam,"two\nlines",a b.vcf,F,0,dad,kid,A\n,,a b.vcf,1,,,dad,A',
    ],
)
def test_the_sheet_is_read_as_spreadsheets_save_it(data):
    Path("sheet").write_bytes(data)
    (family,) = read_sheet(Path("sheet")).values()
    assert [row[1:] for row in family.rows] == [
        ("A", "kid", "dad", "0", "F", "a b.vcf", "kid.bam"),
        ("A", "dad", "", "", "1", "a b.vcf", ""),
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (PLAIN.replace("calls", "vcf"), "the header lacks calls;"),
        (HEADER, "no row under its header"),
        (PLAIN.replace("reads", "reads\tSex"), "line 1: two columns are sex"),
        (PLAIN.replace("kid\t", '"kid\t'), "line 2: a quote is not closed"),
    ],
)
def test_a_sheet_that_cannot_be_read_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        batch_of(text).fault("A")


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("\tx\t0\t0\t1\tb.vcf\n", "line 4: every row needs a family"),
        ("B\tx\t0\t0\t1\t\n", "line 4: the family has 0 files under calls"),
        ("B\tx\t0\t0\t1\tx.vcf\nB\ty\t0\t0\t1\ty.vcf\n", "line 4: the family has 2 files"),
        ("b\tx\t0\t0\t1\tb.vcf\nB\ty\t0\t0\t1\tb.vcf\n", "line 5: .* differs only in case"),
    ],
)
def test_a_bad_row_fails_its_family_alone(rows, message):
    batch = batch_of(PLAIN + rows)
    assert not batch.fault("A")
    assert re.search(message, batch.fault(list(batch.families)[-1]))


def test_a_bad_pedigree_is_reported_by_the_lines_of_the_sheet():
    batch = batch_of(PLAIN + "B\tx\ty\t0\t1\tb.vcf\nB\ty\t0\t0\tF\tb.vcf\n")
    with pytest.raises(InputError, match=r"sheet.tsv, line 4: y is the father .* by line 5"):
        write_pedigree(batch.families["B"], batch.sheet, Path("family.ped").absolute())


def test_each_name_has_a_plain_folder_of_its_own():
    names = ["F-1.2", "a b", "a/b", "a_b", "..", "/", "-x", "index.html", "é" * 300, ODD]
    folders = [folder_of(name) for name in names]
    assert folders[0] == names[0] and len({*folders, "index.html"}) == len(names) + 1
    assert all(re.fullmatch(FOLDER_NAME, one) and len(one.encode()) < 200 for one in folders)


def test_resources_follow_the_size_of_the_files():
    def asked(**settings):
        batch = batch_of(PLAIN, **settings)
        return batch.threads("A"), batch.megabytes("A"), batch.minutes("A", batch.threads("A"))

    assert asked() == (1, 2000, 15)
    Path("kid.bam").touch()
    os.truncate("kid.bam", 200 * 10**9)  # sparse
    assert (asked(), asked(tag=True)) == ((6, 5000, 48), (16, 5000, 52))
    Path("kid.bam").unlink()


def test_the_page_shows_a_failed_check_and_its_finding():
    world = World.random(sites=3000, spacing=10)
    world.people["father"] = world.rng.integers(2, size=(2, 3000))
    batch = batch_of(HEADER + trio("A", world.write_vcf()) + trio("B", "in.vcf"))
    Path("r/A").mkdir(parents=True)
    write_pedigree(batch.families["A"], batch.sheet, Path("r/A/family.ped"))
    outputs = "--findings r/A/findings.tsv --report r/A/report.html --ped r/A/family.ped"
    summary = phase(*outputs.split(), "in.vcf")
    assert list(summary)[-1] == "checks"
    Path("summary.json").rename("r/A/summary.json")
    Path("r/A/phased.vcf.gz").touch()
    verdict = write_index(batch, Path("logs"))
    assert verdict.startswith("1 of 2 families phased, 1 with a failed check; 1 failed")
    stopped, flagged = Path("r/index.html").read_text().split("<tr>")[2:]
    label = Path("r/A/findings.tsv").read_text().splitlines()[1].split("\t")[8]
    assert "failed: The parents fit" in flagged and f"child: {label}" in unescape(flagged)
    assert "was stopped" in stopped


def test_bad_families_stop_no_other_and_a_rerun_does_what_is_missing(tmp_path):
    data, results = tmp_path / "lab/x $y {z}", tmp_path / "results/demo/families"
    data.mkdir(parents=True)
    with chdir(data):
        world = World.random()
        world.arguments()
        world.people["stranger"] = world.people["child"]
        world.write_vcf()
        world.write_vcf(path="more.vcf")
        Path("ref.fa.fai").unlink()
    calls, sheet = f"{data.name}/in.vcf", tmp_path / "lab/sheet.tsv"
    sheet.write_text(HEADER + trio("lost", "lost.vcf") + trio(ODD, calls, data.name))
    settings = {"sheet": "lab/sheet.tsv", "reference": str(data / "ref.fa"), "tag": True}
    settings["also_vcf"] = {"sv": str(data / "more.vcf")}
    settings["options"] = "--recombination-list {folder}/crossovers.txt"
    (tmp_path / "lab.json").write_text(json.dumps({"families": settings}))
    arguments = tmp_path, "families", "--configfile", "lab.json", "--cores", 1

    said = workflow(*arguments, status=1, path=path_without("pbsim", tmp_path / "bin"))
    assert "1 of 2 families phased; 1 failed" in said
    own = results / folder_of(ODD)
    lost, odd = (results / "index.html").read_text().split("<tr>")[2:]
    assert "lost.vcf" in lost and "report.html" not in lost
    assert f'href="{own.name}/report.html"' in odd and ODD in unescape(odd) and "<e>" not in odd
    assert "child: 100.00%" in odd and "stranger" not in odd
    assert {"phased.sv.vcf.gz", "crossovers.txt"} < {path.name for path in own.iterdir()}
    with pysam.AlignmentFile(own / "tagged/child.bam") as tagged:
        assert any(read.has_tag("HP") for read in tagged)

    shutil.copy(data / "in.vcf", tmp_path / "lab/lost.vcf")
    sheet.write_text(sheet.read_text().replace(HEADER, HEADER + trio("new", calls)))
    said = workflow(*arguments, "--cores", 2)
    assert planned(said) == {"families": 1, "families_phase": 2}
    assert "3 of 3 families phased:" in said

    sheet.write_text(sheet.read_text().replace(trio("new", calls), ""))
    assert planned(workflow(*arguments)) == {"families": 1}
    assert "2 of 2 families phased." in (results / "index.html").read_text()

    os.utime(data / "child.bam", (0, 0))
    said = workflow(*arguments, "--dry-run")
    assert planned(said)["families_phase"] == 1 and f"family={own.name}" in said

    os.utime(data / "ref.fa", (0, 0))
    assert planned(workflow(*arguments, "--dry-run"))["families_phase"] == 2
