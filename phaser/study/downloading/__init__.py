"""Gets the config's sources, from this machine or from servers."""
