"""`phaser compile`: a rehearsal of each command on the example family, which compiles its kernels.

So the kinds of their arguments are those of real runs, and no list of them has to be kept.
"""

import contextlib
import io
import logging
import shutil
import tempfile
from pathlib import Path

import click

from phaser.cli.example import copy_example
from phaser.errors import PhaserError
from phaser.formats.streams.scratch import cleaned_up_by

READS = "father.bam mother.bam child.bam"
TRIO = f"-r ref.fa --ped family.ped more.vcf {READS}"
COPY = "--exclude-chromosome example --write-index --ped others.ped others.vcf"
REHEARSAL = [
    f"phase -r ref.fa --ped family.ped -o phased.vcf.gz --write-index calls.vcf {READS}",
    f"phase {COPY} -o panel.vcf.gz",
    f"phase {COPY} -o panel.bcf",
    f"phase {TRIO} -o all.bcf --panel panel.vcf.gz --tagged-dir tagged --findings findings.tsv",
    f"phase {TRIO} -o out.vcf -t 2 -H 1 --distrust-genotypes --impute --use-supplementary",
    f"phase {TRIO} -o out.vcf --preset paper",
    f"phase --ped large.ped -o out.vcf --no-reference more.vcf {READS}",
    "haplotag -r ref.fa -o child.cram --write-index --output-haplotag-list list all.bcf child.bam",
    "haplotag -r ref.fa -o out.bam --tag-supplementary --regions example:1-9000 all.bcf child.cram",
    "phase -r ref.fa -o out.vcf --sample child --panel panel.bcf all.bcf child.cram",
    "pairs -o out.tsv --candidates calls.vcf --genes genes.bed phased.vcf.gz",
    "compare phased.vcf.gz all.bcf",
    "stats phased.vcf.gz",
    "unphase -o out.vcf all.bcf",
]
# Place, length of REF, and ALT after its first base: each is read in another way.
CHANGES = [(9000, 3, ""), (12000, 300, ""), (16000, 1, "CAG" * 30), (24000, 301, "CAG" * 100)]
SIBLINGS = [f"sibling{number}" for number in range(7)]


def write_inputs() -> None:
    """Adds what the example lacks: large alleles, many children and other people."""
    lines = Path("calls.vcf").read_text().splitlines()
    meta = [line for line in lines if line.startswith("##")]
    names, *rows = (line.split("\t") for line in lines[len(meta) :])
    bases = "".join(Path("ref.fa").read_text().splitlines()[1:])
    large = [
        [rows[0][0], str(at + 1), ".", bases[at : at + size], bases[at] + added, *rows[0][5:9]]
        for at, size, added in CHANGES
    ]
    more = sorted(rows + [[*row, "0/1", "0/0", "0/1"] for row in large], key=lambda r: int(r[1]))
    tables = {
        "more.vcf": [names + SIBLINGS, *(row + row[-1:] * len(SIBLINGS) for row in more)],
        "others.vcf": [
            names[:9] + [f"other{number}" for number in range(30)],
            *(row[:9] + [call.replace("/", "|") for call in row[9:]] * 10 for row in rows),
        ],
    }
    for name, table in tables.items():
        Path(name).write_text("\n".join([*meta, *map("\t".join, table), ""]))
    children = "".join(f"example\t{name}\tfather\tmother\t1\t0\n" for name in SIBLINGS)
    Path("large.ped").write_text(Path("family.ped").read_text() + children)
    Path("others.ped").write_text("others\tother0\tother1\tother2\t1\t0\n")


def rehearse() -> None:
    from phaser.cli.main import cli

    with contextlib.ExitStack() as stack:
        folder = tempfile.mkdtemp(prefix="phaser-")
        stack.enter_context(cleaned_up_by(lambda: shutil.rmtree(folder)))
        stack.enter_context(contextlib.chdir(folder))
        stack.enter_context(contextlib.redirect_stdout(io.StringIO()))
        # What the commands say of the example is of no interest.
        for handler in logging.getLogger("phaser").handlers:
            handler.addFilter(only_kernels := logging.Filter("phaser.jit"))
            stack.callback(handler.removeFilter, only_kernels)
        copy_example(Path())
        write_inputs()
        for line in REHEARSAL:
            cli.main(line.split(), standalone_mode=False)


@click.command("compile")
def command() -> None:
    """Compile now, so that no later run has to.

    The code goes to $PHASER_CACHE_DIR, or else to ~/.cache. That folder may then be made read-only,
    as in a container image.
    """
    from phaser.jit.folders import cache_folders
    from phaser.jit.functions import are_all_kept

    rehearse()
    if not are_all_kept():
        raise PhaserError(
            "the kernels could not be kept; unset NUMBA_DISABLE_JIT, and set PHASER_CACHE_DIR to a"
            " folder with room that only you can write"
        )
    click.echo(f"The kernels are in {' and '.join(map(str, cache_folders()))}", err=True)
