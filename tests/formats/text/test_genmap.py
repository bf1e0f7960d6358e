import numpy as np
import pytest

from phaser.errors import InputError
from phaser.family.genetic_map import GeneticMap, crossover_cost, crossover_probability
from phaser.formats.text.genmap import read_genetic_maps
from tests.formats.text.spellings import every_spelling

POINTS = [(61795, 0.0), (1063244, 1.25), (2063799, 2.625)]
LAYOUTS = {
    "impute": ("position COMBINED_rate(cM/Mb) Genetic_Map(cM)", "{bp} 0.73 {cm}"),
    "shapeit4": ("pos\tchr\tcM", "{bp}\t{contig}\t{cm}"),
    "hapmap": ("Chromosome\tPosition(bp)\tRate(cM/Mb)\tMap(cM)", "chr{contig}\t{bp}\t0.7\t{cm}"),
    "eagle": ("chr position COMBINED_rate(cM/Mb) Genetic_Map(cM)", "{contig} {bp} 0.7 {cm}"),
    "plink": ("#CHROM ID CM POS", "{contig} . {cm} {bp}"),
    "plink-numbered": ("chr snp cM bp", "{contig} 7 {cm} {bp}"),
    "chromosome-first": ("chrom pos cM", "{contig} {bp} {cm}"),
}


def map_text(layout, contig="20", header=True, scale=1):
    title, row = LAYOUTS[layout]
    rows = [row.format(contig=contig, bp=bp, cm=cm * scale) for bp, cm in POINTS]
    return "\n".join([title] * header + rows) + "\n"


def points(genetic_map):
    return list(zip(genetic_map.positions, genetic_map.centimorgans, strict=True))


@pytest.fixture
def read(tmp_path):
    def read(content):
        path = tmp_path / "genetic.map"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_genetic_maps(path)

    return read


@pytest.mark.parametrize("header", [True, False])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts(read, layout, header):
    maps = read(map_text(layout, header=header))
    assert points(maps.for_contig("20")) == points(maps.for_contig("chr20")) == POINTS
    assert maps.names_contigs == (layout != "impute")
    assert (maps.for_contig("21") is None) == maps.names_contigs


@every_spelling
def test_encodings(read, save):
    assert points(read(save(map_text("eagle"))).for_contig("20")) == POINTS


@pytest.mark.parametrize(
    "text",
    [
        map_text("eagle").replace(" ", ","),
        map_text("eagle").replace(" ", ", "),
        map_text("eagle").replace(" ", ";").replace(".", ","),
        map_text("hapmap").replace(".", ","),
        map_text("eagle", contig='"20"'),
        map_text("eagle", contig="20.0"),
        "A map of chromosome twenty\n\n" + map_text("eagle") + "# the end\n",
        "".join(reversed(map_text("plink", header=False).splitlines(keepends=True))),
        map_text("plink", header=False).replace(" . ", " rs1;rs2 ", 1),
        "cM bp\n0 61795\n1.25 1.063244e6\n2.625 2063799\n",
    ],
)
def test_spreadsheets_and_typing(read, text):
    assert points(read(text).for_contig("20")) == POINTS


@pytest.mark.parametrize("header", [True, False])
@pytest.mark.parametrize("layout", [layout for layout in LAYOUTS if layout != "impute"])
def test_joined_chromosomes(read, layout, header):
    maps = read(map_text(layout, "2", header, scale=2) + map_text(layout, "23", header))
    assert points(maps.for_contig("chrX")) == POINTS
    assert maps.for_contig("2").centimorgans[-1] == 5.25


def test_a_whole_number_rate_is_not_a_chromosome(read):
    assert not read("1000000 2 2.0\n3000000 2 6.0\n").names_contigs
    assert read("1000000 2 2.0\n3000000 2 3.0\n").names_contigs


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("pos chr cM\n", "no map points"),
        ("1 2 3 4 5\n", "line 1: 5 columns"),
        (map_text("eagle") + "20 3000000\n", "line 5: 2 columns where the first row has 4"),
        (map_text("eagle") + "\n20 3000000 1 NA\n", "line 6: 'NA' in column 4 is not a number"),
        (map_text("eagle") + "20 3000000 1 nan\n", "line 5: the position must be"),
        (map_text("eagle") + "20 3.5 1 3\n", "line 5: the position must be"),
        (map_text("eagle") * 2 + "20 3000000 1 2\n", "line 9: the map falls from 2.625 cM"),
        (map_text("impute") + "100000 1 5\n", "need a chromosome column"),
        (map_text("plink", scale=0), "every point is at 0 cM"),
        ("pos\tchr\tcM\n61,000\t1\t0\n900,000\t1\t1\n", "line 2: .* thousands separator"),
        ("pos chr cM\n500.000 1 0\n2000000 1 1\n", "line 2: .* thousands separator"),
        (map_text("eagle") + "20 3000000 1 3_5\n", "line 5: '3_5' in column 4"),
        ("20 0 61000\n20 1.5 900000\n", "write base pairs in column"),
        ("pos chr cM\n1 1 1000000\n2 1 2000000\n", "write base pairs in column 1"),
    ],
)
def test_refusals(read, text, message):
    with pytest.raises(InputError, match=rf"genetic\.map.*{message}"):
        read(text)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (map_text("plink", scale=0.01), "averages 0.0131 cM/Mb"),
        ("1 . 0 1000\n1 . 1 2000\n", "averages 1e+03 cM/Mb"),
        ("1 . 0 1000\n1 . 1 1.06E+06\n", "line 2: the position may have been rounded"),
    ],
)
def test_doubtful_numbers_draw_a_warning(read, caplog, text, warning):
    read(text)
    assert warning in caplog.text


def test_positions_with_three_decimals(read):
    assert points(read("1 . 0 500.000\n1 . 1 900000.000\n").for_contig("1")) == [(500, 0), (9e5, 1)]


def test_interpolation_and_extrapolation():
    genetic_map = GeneticMap(np.array([100, 200, 400]), np.array([1.0, 5.0, 6.0]))
    positions = np.array([50, 100, 150, 300, 400, 600])
    assert genetic_map.at(positions) == pytest.approx([0.5, 1, 3, 5.5, 6, 9])
    assert genetic_map.scaled(10).at(positions) == pytest.approx([5, 10, 30, 55, 60, 90])


def test_crossover_costs_at_the_default_rate():
    distances = GeneticMap.constant(1.26).at(np.array([1, 100, 10**3, 10**4, 10**5, 10**6, 10**9]))
    assert crossover_cost(distances).tolist() == [79, 59, 49, 39, 29, 19, 3]
    assert crossover_cost(np.zeros(1)).tolist() == [120]
    assert crossover_probability([0, 50]) == pytest.approx([0, (1 - 1 / np.e) / 2])
