"""The one HTML page of `--report`. It has no script, and loads nothing."""
