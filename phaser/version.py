"""The release, which packaging reads from here."""

__version__ = "0.3.0"


def full_version() -> str:
    """With a digest of the package's code, which tells apart what lies between releases."""
    import hashlib
    from pathlib import Path

    package = Path(__file__).parent
    files = sorted(path for path in package.rglob("*.py") if package / "bundle" not in path.parents)
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in files))
    return f"{__version__}+{digest.hexdigest()[:8]}"
