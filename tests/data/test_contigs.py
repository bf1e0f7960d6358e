import pytest

from phaser.data.contigs import ContigLengths, match_contig
from phaser.family.sex_linkage import lone_side


@pytest.mark.parametrize(
    ("name", "available", "expected"),
    [
        ("1", ["chr1", "1"], "1"),
        ("1", ["chr11", "chr1"], "chr1"),
        ("chr1", ["11", "1"], "1"),
        ("Chr1", ["chr1"], "chr1"),
        ("MT", ["chrM"], "chrM"),
        ("chrM", ["MT"], "MT"),
        ("chrX", ["22", "23"], "23"),
        ("23", ["chrX"], "chrX"),
        ("chr23", ["X", "23"], "23"),
        ("X", [str(number) for number in range(1, 30)], None),
        ("chr2", ["1", "22"], None),
        ("chrY", ["23"], None),
    ],
)
def test_match_contig(name, available, expected):
    assert match_contig(name, available) == expected
    assert match_contig(name, ContigLengths.fromkeys(available, 1)) == expected


def test_x_comes_from_the_mother_and_z_from_the_father():
    names = ["X", "chrX", "chrx", "23", "chrY", "chrX_KI270880v1_alt", "chrZ"]
    assert list(map(lone_side, names)) == [1, 1, 1, None, None, None, 0]
