"""`phaser pairs`: whether two variants in a gene lie on the same haplotype."""
