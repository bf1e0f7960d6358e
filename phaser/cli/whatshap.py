"""Taking WhatsHap's command lines: its spellings, and an answer for what we lack."""

from collections.abc import Collection
from typing import NamedTuple

import click

from phaser.errors import UsageError

SHARED = {
    "phase": "--output --reference --no-reference --max-coverage --internal-downsampling"
    " --mapping-quality --mapq --only-snvs --ignore-read-groups --sample --chromosome"
    " --exclude-chromosome --distrust-genotypes --include-homozygous --default-gq"
    " --changed-genotype-list --ped --recombination-list --recombrate --genmap"
    " --no-genetic-haplotyping --use-ped-samples --use-supplementary --supplementary-distance",
    "haplotag": "--output --reference --no-reference --regions --ignore-read-groups --sample"
    " --output-haplotag-list --output-threads --out-threads",
    "stats": "--gtf --block-list --sample --chr-lengths --tsv --only-snvs --chromosome",
    "compare": "--sample --names --ignore-sample-name --tsv-pairwise --tsv-multiway --only-snvs"
    " --switch-error-bed --longest-block-tsv",
}


class Translation(NamedTuple):
    """For one of WhatsHap's flags. The value None stands for the flag alone."""

    values: dict[str | None, list[str]]  # what each becomes
    answer: str = ""  # for any other


def lacking(answer: str) -> Translation:
    return Translation({}, answer)


NEEDLESS = Translation({None: []}, "it takes no value")
DIPLOID = Translation({"2": []}, "phaser is for diploids; use WhatsHap for other ploidies")
NO_MERGING = lacking("leave it out: reads beyond the coverage cap are pooled, and still count")
NO_PLOT = lacking("leave it out, and plot the block sizes that `phaser stats --block-list` writes")
ONE_SOLVER = "leave it out: there is one solver, and a lower --max-coverage makes it faster"
NO_BARCODES = lacking("leave it out: linked reads (BX) are tagged each on its own")
TRANSLATIONS = {
    "phase": {
        "--indels": NEEDLESS,
        "--tag": Translation({"PS": []}, "leave it out: phase is written as GT with PS"),
        "--algorithm": Translation({"whatshap": []}, ONE_SOLVER),
        **dict.fromkeys(["--row-limit", "-L"], lacking(ONE_SOLVER)),
        "--merge-reads": NO_MERGING,
        **dict.fromkeys(["--error-rate", "--maximum-error-rate"], NO_MERGING),
        **dict.fromkeys(["--threshold", "--negative-threshold"], NO_MERGING),
        "--output-read-list": lacking(
            "for each read's haplotype, run `phaser haplotag --output-haplotag-list FILE`"
        ),
        "--full-genotyping": lacking("use --distrust-genotypes --include-homozygous"),
        "--gl-regularizer": lacking(
            "leave it out: --distrust-genotypes takes PL or GQ as they are"
        ),
    },
    "haplotag": {
        "--tag-supplementary": Translation(
            {None: ["--tag-supplementary"], "copy-primary": ["--tag-supplementary"], "skip": []},
            "give --tag-supplementary alone, which tags them as their primary alignment is",
        ),
        "--supplementary-distance": lacking(
            "leave it out: --tag-supplementary tags them at any distance, and on any contig"
        ),
        "--no-supplementary-strand-match": NEEDLESS,
        "--ignore-linked-read": NEEDLESS,
        **dict.fromkeys(["--linked-read-distance-cutoff", "-d"], NO_BARCODES),
        "--ploidy": DIPLOID,
        "--skip-missing-contigs": NEEDLESS,
    },
    "compare": {
        **dict.fromkeys(["--ploidy", "-p"], DIPLOID),
        **dict.fromkeys(["--plot-blocksizes", "--plot-sum-of-blocksizes"], NO_PLOT),
    },
}
STRATEGIES = ("skip", "copy-primary", "independent-or-skip", "independent-or-copy-primary")
COMMANDS = {
    "haplotagphase": "give `phaser phase` all the variants: it phases indels and structural"
    " variants from the reads itself, and takes further files with --also-vcf",
    "split": "tag the reads with `phaser haplotag`, and take a haplotype with"
    " `samtools view -d HP:1`",
    "genotype": "call genotypes first; `phaser phase --distrust-genotypes` can then correct them",
    **dict.fromkeys(["polyphase", "polyphasegenetic"], DIPLOID.answer),
    **dict.fromkeys(["find_snv_candidates", "hapcut2vcf", "learn"], "use WhatsHap for it"),
}


def unabbreviated(flag: str, known: Collection[str], synonyms: dict[str, object]) -> str:
    """WhatsHap takes any start of a flag that fits only one. Our own flags never compete."""
    fitting = [one for one in known if one.startswith(flag) and len(flag) > 2]
    is_clear = len({synonyms.get(one, one) for one in fitting}) == 1
    return fitting[0] if is_clear and flag not in known and flag not in synonyms else flag


def translated(command: click.Command, arguments: list[str]) -> list[str]:
    translations = TRANSLATIONS.get(command.name or "", {})
    known = [*SHARED.get(command.name or "", "").split(), *translations]
    options = [one for one in command.params if isinstance(one, click.Option)]
    ours = {flag: option for option in options for flag in option.opts}
    waiting, words = arguments[::-1], []
    while waiting and waiting[-1] != "--":
        word = waiting.pop()
        if word.startswith("--"):
            flag, has_value, value = word.partition("=")
            flag = unabbreviated(flag, known, dict(ours))
            word = flag + has_value + value
        else:
            flag, has_value, value = word[:2], word[2:], word[2:].removeprefix("=")
        if flag not in translations:
            option = ours.get(flag)
            values = option.nargs - bool(has_value) if option and not option.is_flag else 0
            words += [word, *(waiting.pop() for _ in range(min(values, len(waiting))))]
            continue
        choices, answer = translations[flag]
        is_strategy = flag == "--tag-supplementary" and waiting and waiting[-1] in STRATEGIES
        if not has_value and waiting and choices and (None not in choices or is_strategy):
            has_value, value = "=", waiting.pop()
        if (key := value if has_value else None) not in choices:
            shown = f"{flag} {value}" if has_value and choices else flag
            raise UsageError(f"{shown} is WhatsHap's, and phaser lacks it; {answer}")
        words += choices[key]
    return words + waiting[::-1]
