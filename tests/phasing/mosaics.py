"""People whose haplotypes are mosaics of a few ancestors', and panels of such people."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from tests.world import World


@dataclass
class Population(World):
    panel: np.ndarray = None  # [haplotype, site] of strangers

    @classmethod
    def of(cls, parents, sites, ancestors, piece, mutation_rate=0.0, strangers=30, **kind):
        """A haplotype copies one ancestor for a mean of `piece` sites. Meioses do not recombine."""
        world = cls.random(parents, sites, **kind)
        rng, stock = world.rng, world.rng.integers(2, size=(ancestors, sites))

        def mosaics(count):
            pieces = np.cumsum(rng.random((count, sites)) < 1 / piece, axis=1)
            sources = np.take_along_axis(
                rng.integers(ancestors, size=(count, sites + 1)), pieces, 1
            )
            return stock[sources, np.arange(sites)] ^ (rng.random((count, sites)) < mutation_rate)

        for name in world.people:
            passed = [world.people[parent][rng.integers(2)] for parent in parents.get(name, ())]
            world.people[name] = np.stack(passed) if passed else mosaics(2)
        world.panel = mosaics(2 * strangers)
        return world

    def write_panel(
        self, path="panel.vcf", lacking=(), contig="chr1", shift=0, bar="|", names=None
    ):
        names = names or [f"p{number}" for number in range(len(self.panel) // 2)]
        lines = [
            "##fileformat=VCFv4.2",
            f"##contig=<ID={contig}>",
            '##FORMAT=<ID=GT,Number=1,Type=String,Description="">',
            "\t".join(["#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT", *names]),
        ]
        for site, (position, (ref, *alts)) in enumerate(self.sites):
            if site not in lacking:
                fixed = f"{contig}\t{position + shift}\t.\t{ref}\t{','.join(alts)}\t.\t.\t.\tGT"
                pairs = self.panel[:, site].reshape(-1, 2).tolist()
                lines.append("\t".join([fixed, *(f"{one}{bar}{other}" for one, other in pairs)]))
        Path(path).write_text("\n".join(lines) + "\n")
        return path
