"""MkDocs' hook for the site. Run as a script, it writes commands.md from the commands' help."""

from pathlib import Path

import click
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files

from phaser.cli.main import SUBCOMMANDS, cli

ROOT = Path(__file__).parents[1]
PAGES = "*.md", "docs/*.md", "docs/figures/*", "config/*.md", "results/*.md", "resources/*/*.md"


def on_files(files: Files, config: MkDocsConfig) -> Files:
    """The site mirrors the repository, so that the same links serve the plain files."""
    theme = [file for file in files if file.src_dir != config.docs_dir]
    paths = sorted(path.relative_to(ROOT) for pattern in PAGES for path in ROOT.glob(pattern))
    place = str(ROOT), config.site_dir, config.use_directory_urls
    return Files([*theme, *(File(path.as_posix(), *place) for path in paths)])


def commands_page() -> str:
    parts = ["# Commands and flags\n\nEach command's `--help`. Defaults are in brackets.\n"]
    for name in SUBCOMMANDS:
        command = cli.get_command(click.Context(cli), name)
        settings = {"info_name": f"phaser {name}", "terminal_width": 110, "help_option_names": []}
        text = command.get_help(click.Context(command, **settings, **command.context_settings))
        parts.append(f"## phaser {name}\n\n```text\n{text}\n```\n")
    return "\n".join(parts)


if __name__ == "__main__":
    (ROOT / "docs" / "commands.md").write_text(commands_page())
