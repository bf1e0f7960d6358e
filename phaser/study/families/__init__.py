"""The target `families`: a lab's sample sheet, one run of the phaser for each family, one page."""
