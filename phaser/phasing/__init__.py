"""The stages of `phaser phase`, from a contig's calls to its phase sets."""
