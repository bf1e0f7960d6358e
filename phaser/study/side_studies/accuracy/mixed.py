"""A family's calls with allele depths, in which the first child's sample may be a mixture."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

ERROR = 0.003


def shares_of(label: str, fraction: float) -> Sequence[float]:
    """The copies of the child's two haplotypes, the mother's other one, and a stranger's two."""
    rest = 1 - fraction
    return {
        "": (1, 1, 0, 0, 0),
        "maternal contamination": (rest, 1, fraction, 0, 0),
        "contamination by someone outside the family": (rest, rest, 0, fraction, fraction),
        "maternal trisomy, both homologues": (1, 1, 1, 0, 0),
        "paternal trisomy, one homologue twice": (2, 1, 0, 0, 0),
        "mosaic paternal disomy": (1 + fraction, rest, 0, 0, 0),
        "mosaic loss of the paternal copy": (rest, 1, 0, 0, 0),
        "mosaic maternal gain": (1, 1 + fraction, 0, 0, 0),
    }[label]


class Cohort:
    """No meiosis has a crossover. The child has the parents' first haplotypes."""

    def __init__(
        self,
        seed: int = 0,
        contigs: int = 3,
        sites: int = 4000,
        depth: float = 30,
        length: int = 30_000_000,
    ) -> None:
        self.rng, self.depth = np.random.default_rng(seed), depth
        self.positions = np.arange(1, sites + 1) * (length // sites)
        common = 0.02 ** self.rng.random((contigs, sites))
        self.father, self.mother, self.stranger = self.rng.random((3, 2, contigs, sites)) < common
        self.child = np.stack([self.father[0], self.mother[0]])

    def calls(self, haplotypes: np.ndarray, copies: Sequence[float], keys: str) -> Iterator[str]:
        share = np.average(haplotypes, axis=0, weights=copies) ** 1.05  # reads favour REF
        total = self.rng.poisson(self.depth * sum(copies) / 2, len(share))
        alt = self.rng.binomial(total, ERROR + share * (1 - 2 * ERROR))
        expected = np.array([[0.01], [0.5], [0.99]])
        costs = -10 * (alt * np.log10(expected) + (total - alt) * np.log10(1 - expected))
        qualities = np.diff(np.sort(costs, axis=0), axis=0)[0].clip(max=99).astype(int)
        for best, ref, other, gq in zip(costs.argmin(0), total - alt, alt, qualities, strict=True):
            fields = ("0/0", "0/1", "1/1")[best], str(gq), f"{ref},{other}"
            yield ":".join(fields[: keys.count(":") + 1])

    def write(
        self,
        folder: Path,
        label: str = "",
        fraction: float = 0,
        keys: str = "GT:GQ:AD",
        merged: bool = False,
    ) -> tuple[Path, Path]:
        """Contamination is everywhere, and the rest on the first contig."""
        lines = ["##fileformat=VCFv4.2"]
        lines.append("#CHROM POS ID REF ALT QUAL FILTER INFO FORMAT father mother child")
        for contig in range(self.child.shape[1]):
            copies = shares_of(label * (contig == 0 or "contamination" in label), fraction)
            mixed = np.vstack([self.child, self.mother[1:], self.stranger])[:, contig]
            parents = (
                self.calls(one[:, contig], (1, 1), keys) for one in (self.father, self.mother)
            )
            for at, *calls in zip(
                self.positions, *parents, self.calls(mixed, copies, keys), strict=True
            ):
                if any(call[:3] != "0/0" for call in calls):
                    calls = ["./." if merged and call[:3] == "0/0" else call for call in calls]
                    lines.append(f"chr{contig + 1} {at} . A G . PASS . {keys} {' '.join(calls)}")
        (folder / "in.vcf").write_text("\n".join(lines).replace(" ", "\t") + "\n")
        (folder / "in.ped").write_text("f child father mother 0 0\n")
        return folder / "in.vcf", folder / "in.ped"
