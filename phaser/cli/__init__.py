"""The command line: one module a subcommand, each with a click `command`."""
