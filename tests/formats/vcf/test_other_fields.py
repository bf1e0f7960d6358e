"""Other programs' FORMAT fields."""

from pathlib import Path

import pytest

from phaser.cli.main import run
from tests.world import World, phase, read_calls


def write(definitions, keys, child):
    """The child's allele 2 is the father's."""
    world = World.random(sites=20)
    world.sites[10][1].append(world.sites[10][1][0] + "CAG")
    calls = {("father", 10): "2/2", ("mother", 10): "1/1", ("child", 10): child}
    text = Path(world.write_vcf(calls=calls, keys=keys)).read_text()
    lines = "".join(
        f'##FORMAT=<ID={name},Number={number},Type=String,Description="{meaning}">\n'
        for name, number, meaning in definitions
    )
    Path("in.vcf").write_text(text.replace("#CHROM", lines + "#CHROM"))
    return "--ped", world.write_ped(), "in.vcf"


@pytest.mark.parametrize(
    ("numbers", "before", "after"),
    [
        ({"GB": 1, "PDP": 1}, "1|2:0|3:7.5|9", "2|1:3|0:9|7.5"),
        ({"GB": 1, "PDP": 1}, "2|1:3|0:9|7.5", "2|1:3|0:9|7.5"),
        ({"AL": ".", "MS": ".", "AM": "."}, "1/2:1,4:0(0-1),0(0-4):.", "2|1:4,1:0(0-4),0(0-1):."),
        ({"REPCN": 1, "REPCI": 1}, "1/2:0/1:0-0/1-2", "2|1:1/0:1-2/0-0"),
        ({"ANY": "P", "OTHER": 2}, "1/2:a,b:c,d", "2|1:b,a:c,d"),
        ({"SD": 2, "AP": 2}, "1/2:a,b:c,d", "2|1:a,b:c,d"),  # not TRGT's
        ({"AL": "A"}, "1/2:1,4", "2|1:1,4"),
    ],
)
def test_values_in_the_order_of_gt_stay_with_their_alleles(numbers, before, after):
    keys = ["GT", *numbers]
    phase(*write([(name, n, "") for name, n in numbers.items()], ":".join(keys), before))
    assert ":".join(map(read_calls()["child"][10].fields.get, keys)) == after
    assert run(["unphase", "-o", "back.vcf", "out.vcf"]) == 0
    fields = read_calls("back.vcf")["child"][10].fields
    if before[0] == "1":
        assert [fields[key] for key in keys] == ["1/2", *before.split(":")[1:]]


@pytest.mark.parametrize(
    ("name", "meaning", "is_foreign"),
    [
        ("PQ", "Posterior probability of phased genotype", True),
        ("PQ", "Phasing quality", False),
        ("HP", "Homopolymer length", True),
        ("HP", "Phasing haplotype identifier", False),
        ("PF", "Passed filters", True),
    ],
)
def test_a_namesake_is_not_replaced_in_silence(name, meaning, is_foreign, capsys):
    words = write([(name, 1, meaning)], f"GT:{name}", "1/2:1")
    phase(*words)
    assert (f'{name} means "{meaning}"' in capsys.readouterr().err) == is_foreign
    phase(*words[:2], Path("out.vcf").rename("ours.vcf"))
    assert (" means " in capsys.readouterr().err) == (name == "HP" and is_foreign)
