import itertools

from phaser.study.files.haplotypes import Haplotypes
from phaser.study.phasing.scaffold import mendelian_phase
from phaser.study.planning.config import MEMBERS


def test_the_scaffold_equals_enumeration():
    genotypes = list(itertools.product([(0, 0), (0, 1), (1, 1)], repeat=3))
    rows = [(place, "AC", calls) for place, calls in enumerate(genotypes)]
    expected = {}
    for place, (mother, father, child) in enumerate(genotypes):
        ways = {
            (maternal, paternal, (paternal[0], maternal[0]))
            for maternal in (mother, mother[::-1])
            for paternal in (father, father[::-1])
            if maternal[0] + paternal[0] == sum(child)
        }
        if len(ways) == 1:
            expected[place] = ways.pop()
    scaffold = mendelian_phase(Haplotypes.from_rows("1", MEMBERS, rows))
    assert len(expected) == 14
    assert expected == {
        place: tuple(tuple(scaffold.alleles[member][:, site]) for member in MEMBERS)
        for site, place in enumerate(scaffold.positions)
    }
