"""What a crossover costs, by the maps or the rate that a run was given."""

import logging
from pathlib import Path

import numpy as np

from phaser.errors import InputError, some_of
from phaser.family.genetic_map import GeneticMap, crossover_cost
from phaser.formats.text.genmap import read_genetic_maps
from phaser.phasing.options import Options

logger = logging.getLogger(__name__)


class CrossoverCosts:
    def __init__(self, options: Options) -> None:
        self._rate = options.recombrate
        self._paths = options.male_genmap or options.genmap, options.female_genmap or options.genmap
        self._maps = {path: read_genetic_maps(path) for path in dict.fromkeys(self._paths) if path}
        self._contigs: list[str] = []

    def admit(self, contig: str) -> None:
        """Call with each contig in turn: says if one map would serve for several."""
        self._contigs.append(contig)
        for path, maps in self._maps.items():
            if not maps.names_contigs and len(self._contigs) == 2:
                logger.warning(
                    "%s names no chromosome, and is used for %s and all that follow; choose one"
                    " with --chromosome, or give a map with a chromosome column",
                    path,
                    self._contigs[0],
                )

    def check_used(self) -> None:
        for path, maps in self._maps.items():
            lacking = [name for name in self._contigs if maps.for_contig(name) is None]
            if lacking and lacking == self._contigs:
                raise InputError(
                    f"{path}: it has none of the chromosomes that are phased, such as"
                    f" {self._contigs[0]}; give their map, or --recombrate instead"
                )
            if lacking:
                names = some_of(lacking)
                logger.warning("%s has no %s; taking %g cM/Mb there", path, names, self._rate)

    def _map(self, path: Path | None, contig: str) -> GeneticMap:
        found = self._maps[path].for_contig(contig) if path else None
        return found or GeneticMap.constant(self._rate)

    def centimorgans(self, contig: str, positions: np.ndarray) -> np.ndarray:
        """The mean of the two sexes'."""
        return np.mean([self._map(path, contig).at(positions) for path in self._paths], axis=0)

    def between(self, contig: str, positions: np.ndarray) -> np.ndarray:
        """float32 [site, side]: for a crossover between the site and the one before."""
        costs, before = np.empty((len(positions), 2), np.float32), np.arange(len(positions)) - 1
        before[:1] = 0
        for path in dict.fromkeys(self._paths):
            places = self._map(path, contig).at(positions)
            sides = [path == one for one in self._paths]
            costs[:, sides] = crossover_cost(places - places[before])[:, None]
        return costs
