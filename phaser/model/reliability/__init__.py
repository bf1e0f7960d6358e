"""Which calls and stretches the data show to be noisy, false or misaligned."""
