"""No read loses an allele that it plainly shows."""

import pytest

from tests.reads.scene import Scene
from tests.world import random_bases

both_ways = pytest.mark.parametrize("mode", [[], ["--no-reference"]])


@both_ways
@pytest.mark.parametrize("position", [789, 795, 800, 1001, 1002, 1010, 1015, 1201])
def test_a_base_at_an_exons_edge(position, mode):
    scene = Scene(snvs=(500, position))
    for side in (0, 1):
        scene.read(side, 400, "400M200N15M185N100M")
    scene.phase(*mode)
    assert scene.on_side_one(position) == 1


@both_ways
def test_an_indel_at_an_exons_edge(mode):
    scene = Scene(snvs=(500,), at999="ACGTCAGT")
    scene.call(1002, 3, "{}")
    scene.read(0, 400, "400M200N100M")
    scene.read(1, 400, "400M200N2M2D96M")
    scene.phase(*mode)
    assert scene.on_side_one(1002) == 1


@both_ways
def test_what_is_spliced_out_shows_nothing(mode):
    scene = Scene(snvs=(500, 900))
    scene.call(820, 61, "{}")
    scene.read(0, 400, "400M200N800M")
    scene.phase(*mode)
    assert not any(call.is_phased for call in scene.calls.values())


@pytest.mark.parametrize("gap", ["300D", "300I", "45D"])
@pytest.mark.parametrize("is_before", [True, False])
def test_a_base_beside_a_long_gap(gap, is_before):
    position = 1000 if is_before else 1001 + int(gap[:-1]) * (gap[-1] == "D")
    scene = Scene(snvs=(500, position))
    for side in (0, 1):
        scene.read(side, 400, f"600M{gap}600M")
    scene.phase()
    assert scene.on_side_one(position) == 1


@both_ways
@pytest.mark.parametrize("size", [10, 300])
@pytest.mark.parametrize("is_called", [True, False])
@pytest.mark.parametrize("other", [0, 1])
def test_a_star_goes_with_its_deletion(size, is_called, other, mode):
    scene = Scene()
    if is_called:
        scene.call(1000, size + 1, "{}")
    alt = scene.snv(1005)[2]
    scene.call(1005, 1, f"{alt},*", genotype=f"{other}/2")
    scene.read(1, 400, "1600M", changed={1004: alt * other})
    scene.read(0, 400, f"600M{size}D600M")
    scene.phase(*mode)
    assert scene.on_side_one(1005) == other
    assert not is_called or scene.on_side_one(1000) == 0


@both_ways
@pytest.mark.parametrize("side", [0, 1])
@pytest.mark.parametrize(
    ("fasta", "ref"), [("N", "A"), ("R", "A"), ("N", "N"), ("R", "R"), ("A", "N"), ("N" * 41, "N")]
)
def test_an_ambiguous_reference_base(fasta, ref, side, mode):
    """The reads of either allele suffice."""
    scene, start = Scene(at999="A"), 999 - len(fasta) // 2
    scene.fasta = scene.bases[:start] + fasta + scene.bases[start + len(fasta) :]
    scene.call(1000, ref, "C")
    scene.read(side, 400, "900M", changed={999: "AC"[side]})
    scene.phase(*mode)
    assert scene.on_side_one(1000) == 1


@both_ways
@pytest.mark.parametrize("size", [45, 49, 50, 81, 90, 121, 400, 3000])
@pytest.mark.parametrize("kind", ["I", "D", "M"])
def test_an_allele_of_any_length(size, kind, mode):
    scene = Scene(snvs=(500,))
    text = random_bases(scene.rng, size)
    scene.call(1000, 1 + size * (kind != "I"), "{}" + text * (kind != "D"))
    scene.read(0, 400, "4500M")
    scene.read(1, 400, f"600M{size}{kind}900M", inserted=text, changed={1000: text * (kind == "M")})
    scene.phase(*mode)
    assert scene.on_side_one(1000) == 1


@pytest.mark.parametrize("length", [70, 90, 200])
def test_a_short_indel_in_a_long_repeat(length):
    scene = Scene(at999="G" + "CA" * (length // 2) + "G")
    scene.call(1000, 5, "{}")
    scene.read(0, 400, "630M4D600M")
    scene.read(1, 400, "1200M")
    scene.phase()
    assert scene.on_side_one(1000) == 0


def test_a_base_between_long_neighbours():
    scene = Scene(snvs=(500, 1045))
    text = random_bases(scene.rng, 40)
    for position in (1040, 1050):
        scene.call(position, 1, "{}" + text, genotype="1/1")
    for side in (0, 1):
        scene.read(side, 400, "640M40I10M40I500M", inserted=text)
    scene.phase()
    assert scene.on_side_one(1045) == 1
