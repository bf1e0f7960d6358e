"""One chromosome's genetic map, in the layout that the phaser, WhatsHap and SHAPEIT4 all read."""

import re
import shutil
import tarfile
import tempfile
from pathlib import Path, PurePosixPath

from phaser.errors import InputError
from phaser.family.genetic_map import GeneticMap
from phaser.formats.text.genmap import read_genetic_maps
from phaser.study.planning.region import Region


def prepare_maps(source: Path, plain: Path, scaled: Path, chromosome: str, factor: float) -> None:
    genetic_map = read_map(source.resolve(), chromosome)
    write_map(plain, genetic_map, chromosome)
    write_map(scaled, genetic_map.scaled(factor), chromosome)


def read_map(path: Path, chromosome: str) -> GeneticMap:
    """From a map in any layout, or from a tar archive with a file for each chromosome."""
    if tarfile.is_tarfile(path):
        return _archived_map(path, chromosome)
    genetic_map = read_genetic_maps(path).for_contig(chromosome)
    if genetic_map is None:
        raise InputError(
            f"{path}: it has no map of chromosome {chromosome}; correct sources.genetic_map"
        )
    return genetic_map


def write_map(path: Path, genetic_map: GeneticMap, chromosome: str) -> None:
    points = zip(genetic_map.positions.tolist(), genetic_map.centimorgans.tolist(), strict=True)
    path.write_text(
        "pos\tchr\tcM\n" + "".join(f"{place}\t{chromosome}\t{cm:.6f}\n" for place, cm in points)
    )


def _archived_map(path: Path, chromosome: str) -> GeneticMap:
    wanted = Region(chromosome).spellings[1]
    with tarfile.open(path) as archive, tempfile.TemporaryDirectory() as folder:
        for member in archive:
            name = PurePosixPath(member.name).name
            if member.isfile() and wanted in re.split(r"[._]", name) and not name.startswith("."):
                unpacked = Path(folder) / name
                with unpacked.open("wb") as target:
                    shutil.copyfileobj(archive.extractfile(member), target)  # type: ignore[arg-type]
                return read_map(unpacked, chromosome)
    raise InputError(f"{path}: no file in it is named after {wanted}; correct sources.genetic_map")
