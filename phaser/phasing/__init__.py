"""Running `phaser phase`: its options and inputs, and each contig from records to calls."""
