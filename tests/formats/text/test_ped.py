import itertools

import pytest

from phaser.errors import InputError
from phaser.family.pedigree import Person, Sex
from phaser.formats.text.ped import read_ped
from tests.formats.text.spellings import every_spelling

TRIO = "F dad 0 0 1 0\nF mum 0 0 2 0\nF Zoë dad mum 2 0\n"
PEOPLE = [
    Person("dad", sex=Sex.MALE),
    Person("mum", sex=Sex.FEMALE),
    Person("Zoë", "dad", "mum", Sex.FEMALE),
]


@pytest.fixture
def read(tmp_path):
    def read(content):
        path = tmp_path / "family.ped"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return list(read_ped(path).values())

    return read


@every_spelling
def test_encodings(read, save):
    assert read(save(TRIO)) == PEOPLE


@pytest.mark.parametrize(
    "text",
    [
        TRIO.replace(" ", "\t"),
        TRIO.replace(" ", ","),
        TRIO.replace(" ", ", "),
        TRIO.replace(" ", "\u00a0"),
        "sep=;\n" + TRIO.replace(" ", ";") + ";;;;;\n",
        TRIO.replace(" 0 0", " NA ."),
        TRIO.replace("\n", " A,C,G,T,A,C 1\n"),
        "FID IID PAT MAT SEX PHENOTYPE\n" + TRIO,
        "#Family ID  Individual ID  Paternal ID  Maternal ID  Sex  Phenotype\n" + TRIO,
        "# the child has a father, a mother and a sex\n\n \n" + TRIO,
        TRIO + "\ufeff" + TRIO,
        "F Zoë dad mum female -9\n",
        "F\tZoë dad  mum\t2.0 0\n",
        '"F" "Zoë" "dad" "mum" 2 0\n',
        '"F, G","Zoë","dad","mum","2","0"\n',
        "F\tdad\t\t\t1\t0\nF\tZoë\tdad\tmum\t2\t\n",
        "F\tdad\t\t0\t\t0\t1\t0\nF\tZoë\t\tdad\t\tmum\t2\t0\tproband\n",
        "sample,mother,father,sex\nZoë,mum,dad,F\n",
    ],
)
def test_layouts(read, text, caplog):
    assert read(text) == PEOPLE
    assert not caplog.records


def test_a_legacy_code_page_is_read_with_a_warning(read, caplog):
    assert read(TRIO.encode("cp1252")) == PEOPLE
    assert "line 3: not UTF-8" in caplog.text


def test_one_stray_byte_does_not_spoil_the_names(read):
    assert read(b"# caf\xe9\n" + TRIO.encode()) == PEOPLE


def test_people_may_be_called_like_columns(read):
    child = Person("child", "father", "mother")
    assert read("family child father mother 0 0\n")[-1] == child
    assert read("id father mother\nchild father mother\n")[-1] == child


def test_names_keep_their_spaces_between_tabs(read):
    assert read("F\tAnn Lee\tBo Lee\t0\t2\t0\n")[-1] == Person("Ann Lee", "Bo Lee", sex=Sex.FEMALE)


def test_an_empty_father_does_not_shift_the_mother(read):
    assert read("F\tkid\t\tmum\t1\t0\tproband\n")[-1] == Person("kid", None, "mum", Sex.MALE)


def test_parents_come_first_whatever_the_row_order(read):
    rows = ["F a c b 0 0\n", "F c z y 0 0\n", "F b 0 0 0 0\n", "G d 0 0 0 0\n"]
    for order in itertools.permutations(rows):
        assert [person.name for person in read("".join(order))] == list("bdyzca")


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("F kid dad mum 7 0\n", "line 1: sex '7'"),
        ("F Dad 0 0 1 0\nF kid dad mum 1 0\n", "line 2: 'dad' and 'Dad' (line 1)"),
    ],
)
def test_doubtful_rows_are_pointed_out(read, caplog, text, warning):
    read(text)
    assert warning in caplog.text


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("F a b 0 1 0\nF b c 0 1 0\nF c a 0 1 0\n", r"line \d: . is their own ancestor"),
        ("\nF a a m 1 0\n", "line 2: a is their own parent"),
        ("F a p p 1 0\n", "line 1: p is both father and mother"),
        (TRIO + "G Zoë dad 0 2 0\n", "line 4: Zoë has other parents or another sex on line 3"),
        (TRIO + "F dad 0 0 2 0\n", "line 4: dad has other parents or another sex on line 1"),
        (TRIO + "F b mum dad 1 0\n", "line 4: mum is the father of b, but female by line 2"),
        ("F a p 0 0 0\nF b 0 p 0 0\n", "line 2: p is the mother of b, but male by line 1"),
        (TRIO + "F b dad 1 0\n", "line 4: 5 columns where 6 are needed"),
        ("F 0 dad mum 1 0\n", "line 1: column 2 must name the individual"),
        ("# nobody\n", "no individuals"),
        (b"PK\x03\x04\x14\x00\x00\x00", "not a text file"),
        (b"\x1f\x8b\x08\x00", "truncated"),
    ],
)
def test_refusals(read, content, message):
    with pytest.raises(InputError, match=rf"family\.ped.*{message}"):
        read(content)
