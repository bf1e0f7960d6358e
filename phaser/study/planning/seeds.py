"""One seed for each random step, all following from the config's."""

import hashlib


def derive_seed(seed: int, *step: object) -> int:
    """A positive number that fits a C int, which is what pbsim and samtools take."""
    digest = hashlib.sha256("/".join(map(str, [seed, *step])).encode()).digest()
    return int.from_bytes(digest[:8], "big") % (2**31 - 1) + 1
