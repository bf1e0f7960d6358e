"""The simulation study of `phaser cohort`."""
