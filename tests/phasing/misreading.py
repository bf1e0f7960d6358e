"""Reads that show other alleles than their haplotype has."""


def with_bases(world, read, changes):
    """The same gapless read, with `changes[site]` as its allele where it covers the site."""
    bases = list(read["bases"])
    for site, allele in changes.items():
        position, alleles = world.sites[site]
        if 0 <= position - read["position"] < len(bases):
            bases[position - read["position"]] = alleles[allele]
    return read | {"bases": "".join(bases)}
