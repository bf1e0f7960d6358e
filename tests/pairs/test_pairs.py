"""`phaser pairs`."""

from pathlib import Path

import pytest

from phaser.cli.main import run
from tests.outputs.families import table
from tests.world import World, all_het, phase, read_calls

HEADER = "##fileformat=VCFv4.2\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO"
KEYS = "GT:PS:PQ:PO:POQ:PAP:PAQ"


def write_vcf(path, records, contig="chr1"):
    """A record is its position and call, and perhaps REF, ALT and INFO."""
    lines = [HEADER + "\tFORMAT\tone"]
    for position, call, *rest in records:
        ref, alt, info = (*rest, *("A", "C", ".")[len(rest) :])
        lines.append(f"{contig}\t{position}\t.\t{ref}\t{alt}\t.\t.\t{info}\t{KEYS}\t{call}")
    Path(path).write_text("\n".join(lines) + "\n")
    return path


def pairs(*arguments, genes="chr1\t0\t100000\tG\n", candidates="some.vcf", status=0):
    Path("genes.bed").write_text(genes)
    words = ["pairs", "-o", "pairs.tsv", "--candidates", candidates, "--genes", "genes.bed"]
    assert run([*words, *arguments]) == status
    return None if status else table("pairs.tsv")


def ends_of(*calls):
    """The verdict on the first and the last of these calls, which lie 100 bases apart."""
    records = [(100 * number, call) for number, call in enumerate(calls, start=1)]
    write_vcf("some.vcf", [records[0], records[-1]])
    [row] = pairs(write_vcf("all.vcf", records))
    return row["verdict"], pytest.approx(float(row["p_trans"]), abs=2e-4)


def test_doubt_adds_up_along_a_set():
    assert ends_of("0|1:100", "1|0:100:30") == ("trans", 0.999)
    assert ends_of("0|1:100", "1|0:100:30", "0|1:100:30") == ("cis", 0.002)
    assert ends_of("0|1:100", *["1|0:100:30"] * 20) == ("unknown", (1 + 0.998**20) / 2)


def test_an_anchor_leads_past_a_doubtful_call_but_not_to_it():
    assert ends_of("0|1:100", "0|1:100:13", "1|0:100:13:.:.:100:40") == ("trans", 0.9999)
    assert ends_of("0|1:100", "0|1:100:13", "1|0:100:13")[0] == "unknown"
    assert ends_of("0|1:100", "0|1:100:13")[0] == "unknown"


def test_only_a_known_origin_settles_a_pair_across_sets():
    assert ends_of("0|1:100", "1|0:200") == ends_of("0/1", "0/1") == ("unknown", 0.5)
    assert ends_of("0|1:100:.:1:30", "1|0:200") == ("unknown", 0.5)
    assert ends_of("0|1:100:.:1:30", "1|0:200:.:1:30") == ("trans", 0.998)
    assert ends_of("0|1:100:.:1:30", "1|0:200:.:1:15")[0] == "unknown"
    assert ends_of("0|1:100:.:1", "0|1:200:.:1") == ("cis", 0.004)
    assert ends_of("0|1:100:.:1", "0|1:200:.:1", "0|1:200:12:1")[0] == "unknown"


def test_calls_of_another_set_in_between_do_not_count():
    assert ends_of("0|1:100", "0|1:200", "0|1:200:10", "1|0:100:40") == ("trans", 0.9999)


@pytest.mark.parametrize("placed", [False, True])
def test_the_doubt_of_a_large_variant_is_its_own_where_it_was_placed(placed):
    records = [(100, "0|1:100"), (200, "0|1:100:12", "A", "<INS>"), (300, "1|0:100:50")]
    vcf = Path(write_vcf("some.vcf", records))
    vcf.write_text("##FORMAT=<ID=PAP,Number=1>\n" * placed + vcf.read_text())
    expected = ["unknown", "trans", "unknown"] if placed else ["unknown", "unknown", "trans"]
    assert [row["verdict"] for row in pairs("some.vcf")] == expected


def test_a_large_variant_leaves_the_links_of_the_others_and_has_its_own():
    world = World.random()
    world.set(30, father=(0, 1), mother=(0, 0), child=(1, 0))
    world.sites[30][1][1] = "<INS>"
    phase("--ped", world.write_ped(), world.write_vcf())
    calls = [call for call in read_calls()["child"] if call.get("PO")]
    assert all(call.get("POQ") > 20 for call in calls)
    [large] = [call for call in calls if call.position == 3100]
    assert large.get("PAP") in {call.position for call in calls} and large.get("PAQ") > 20


def test_a_file_without_pq_gets_a_warning_and_only_near_verdicts(capsys):
    assert ends_of("0|1:100", "1|0:100")[0] == "trans"
    assert ends_of("0|1:100", *["1|0:100"] * 10)[0] == "unknown"
    assert "calls without PQ" in capsys.readouterr().err


def test_a_filtered_file_in_place_of_the_whole_gets_a_warning(capsys):
    ends_of("0|1:100", "0|1:150:30", "1|0:150:30")
    assert "give the whole file" in capsys.readouterr().err


def test_candidates_match_by_allele_however_they_are_written(capsys):
    records = [
        (100, "0|1:100", "A", "<DEL>", "END=900"),
        (100, "1|0:100:50", "A", "<DEL>", "END=700"),
        (600, "2|1:100:50", "ATT", "A,AT,*"),
        (800, "1|1"),
    ]
    wanted = [records[0], (600, ".", "at", "a"), (800, "."), (850, ".")]
    write_vcf("some.vcf", wanted, contig="1")
    [row] = pairs(write_vcf("all.vcf", records), genes="chr1\t500\t1000\tG\n")
    assert list(row.values())[:10] == [
        "one",
        "G",
        "chr1",
        "100",
        "A",
        "<DEL>",
        "600",
        "at",
        "a",
        "trans",
    ]
    assert "candidates at 1:850" in capsys.readouterr().err


def test_two_alleles_of_one_call_are_in_trans():
    [row] = pairs(write_vcf("some.vcf", [(100, "1/2", "A", "C,G")]))
    assert (row["alt1"], row["alt2"], row["verdict"]) == ("C", "G", "trans")


def test_a_genes_rows_are_one_gene_and_bed_counts_from_zero():
    vcf = write_vcf("some.vcf", [(position, "0/1") for position in (100, 101, 200, 300, 301)])
    [row] = pairs(vcf, genes="chr1\t100\t150\tG\nchr1\t250\t300\tG\nchr1\t150\t250\tH\n")
    assert (row["gene"], row["position1"], row["position2"]) == ("G", "101", "300")


def test_files_that_were_phased_together_share_their_sets():
    small, large = (100, "0|1:100"), (200, "1|0:100:40", "A", "<INS>", "SVLEN=300")
    write_vcf("some.vcf", [small, large])
    [row] = pairs(write_vcf("small.vcf", [small]), write_vcf("large.vcf", [large]))
    assert row["verdict"] == "trans"


def test_too_many_candidates_are_refused_and_leave_no_output(capsys):
    vcf = write_vcf("some.vcf", [(position, "0/1") for position in range(1, 502)])
    pairs(vcf, status=1)
    assert "501 heterozygous candidates in G" in capsys.readouterr().err
    assert not Path("pairs.tsv").exists()


def test_candidates_of_another_file_are_refused(capsys):
    write_vcf("some.vcf", [(1, "0/1"), (2, "0/1")])
    pairs(write_vcf("all.vcf", [(5, "0/1")]), status=1)
    assert "no record in all.vcf" in capsys.readouterr().err


def test_a_child_without_reads_gets_every_pair_that_inheritance_settles():
    world = World.random(sites=200)
    phase("--ped", world.write_ped(), world.write_vcf())
    rows = pairs("--sample", "child", "out.vcf", candidates="in.vcf")
    paternal, open_sites = world.people["child"][0], all_het(world)
    assert len(rows) == len(world.hets("child")) * (len(world.hets("child")) - 1) // 2
    for row in rows:
        sites = [int(row[key]) // 100 - 1 for key in ("position1", "position2")]
        truth = "cis" if paternal[sites[0]] == paternal[sites[1]] else "trans"
        assert row["verdict"] == ("unknown" if open_sites[sites].any() else truth)


def test_the_phaser_names_an_anchor_beyond_a_doubtful_call():
    world = World.random({}, sites=3)
    for site in range(3):
        world.set(site, one=(0, 1))
    reads = [world.read("one", side, 50, 350) for side in (0, 1)]
    for read in reads:  # the middle call has poor bases
        read["qualities"] = "I" * 149 + "*" + "I" * 150
    phase("--no-reference", world.write_vcf(), world.write_bam("a.bam", reads, {"one": "one"}))
    last = read_calls()["one"][2]
    assert last.get("PQ") < 20 < last.get("PAQ") and last.get("PAP") == 100
    assert [row["verdict"] for row in pairs("out.vcf", candidates="in.vcf")] == [
        "unknown",
        "cis",
        "unknown",
    ]


@pytest.mark.parametrize(
    ("calls", "alt", "verdict"),
    [
        (("1/.", "./1"), "AT", "trans"),
        (("1|.:5", ".|1:5"), "AT", "trans"),
        (("1/0", "0/1"), "AT", "trans"),
        (("./1", "./1"), "G", "trans"),
        (("0/1", "0/1"), "G", "trans"),
        (("./1", "./1"), "AT", "unknown"),
        (("0/1", "0/1"), "AT", "unknown"),
        (("1/0", "0/1"), "<INS>", "unknown"),
    ],
)
def test_the_halves_of_a_decomposed_call(calls, alt, verdict):
    write_vcf("all.vcf", [(100, calls[0]), (100, calls[1], "A", alt)])
    write_vcf("some.vcf", [(100, "1/2", "A", f"C,{alt}")])
    assert [row["verdict"] for row in pairs("all.vcf")] == [verdict]


def test_halves_keep_their_phase_and_count_their_link_once():
    records = [(50, "0|1:50"), (100, "1|.:50:30"), (100, ".|1:50:30", "A", "G")]
    rows = pairs(write_vcf("some.vcf", records))
    assert [float(row["p_trans"]) for row in rows] == [0.999, 0.001, 1]


def test_halves_that_were_shifted_apart_are_known_by_their_old_record():
    old = "OLD_MULTIALLELIC=chr1:100:AT/A/CT"
    records = [(97, "1/.", "GA", "G", old), (100, "./1", "A", "C", old), (200, "./1")]
    rows = pairs(write_vcf("some.vcf", records))
    assert [row["verdict"] for row in rows] == ["trans", "unknown", "unknown"]


def test_every_candidate_is_accounted_for(capsys):
    calls = ["0/1", "0/1", "1/1", "1", "./.", "0/0/1", "0/0"]
    records = [*enumerate(calls, start=1), (5000, "0/1"), (9000, "0/1")]
    some = Path(write_vcf("some.vcf", [*records, (20, ".")]))
    some.write_text(some.read_text() + "chr2\t5\t.\tA\tC\t.\t.\t.\tGT\t0/1\n")
    assert len(pairs(write_vcf("all.vcf", records), genes="1 0 2000 G\n1 4000 6000 H\n")) == 1
    assert (
        "one: of 11 candidates, 2 in a pair, 1 heterozygous but alone in the gene, 2 homozygous or"
        " hemizygous, 2 without a diploid genotype, 1 not carried, 1 missing from the phased file,"
        " 1 in no gene, 1 on a contig without genes."
    ) in capsys.readouterr().err


@pytest.mark.parametrize(
    ("genes", "status", "message"),
    [
        ("1 50 150 G_1\n1 150 250 G_2\n", 0, "as short as exons"),
        ("1 50 150\n1 150 250\n", 1, "lack names"),
        ("CM000663.2 0 5000 G\n", 1, "no gene on chr1"),
        ("1 500 5000 G\n", 0, "warning: one: of 2 candidates, 2 in no gene"),
        ("NC_000001.11 0 5000 G\n", 0, "2 in a pair"),
    ],
)
def test_genes_that_do_not_fit_never_give_a_silent_empty_table(capsys, genes, status, message):
    pairs(write_vcf("some.vcf", [(100, "0/1"), (200, "0/1")]), genes=genes, status=status)
    assert message in capsys.readouterr().err
