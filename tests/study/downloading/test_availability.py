import socket

import pytest

from phaser.errors import InputError
from phaser.study.downloading import download
from phaser.study.downloading.availability import check_sources, copies_of
from phaser.study.downloading.kinds import START_BYTES
from phaser.study.downloading.sources import fetch
from phaser.study.planning.region import Region
from tests.study.mini_giab import TodaysData
from tests.study.running import needs_tools

VCF = b"##fileformat=VCFv4.2\n".ljust(10 * START_BYTES)
REGION = Region("20", 1, 900)


@pytest.fixture
def check(server, tmp_path):
    server.files["/vcf"] = VCF

    def check_at(**sources):
        urls = {
            f"sources.{key}": [server.url + at if isinstance(at, str) else str(at) for at in places]
            for key, places in sources.items()
        }
        return check_sources(urls, str(tmp_path), REGION)

    return check_at


def test_one_message_has_every_lost_source_and_no_other(check, server, tmp_path):
    server.faults["/moved"] = ["home"]
    with pytest.raises(InputError) as refusal:
        check(
            panel=["/gone", "/vcf", "/not-asked"],
            reference=["/vcf"],
            genetic_map=["/moved", "/gone", tmp_path / "absent"],
        )
    assert str(refusal.value).splitlines()[1:-1] == [
        "  sources.reference",
        f"    {server.url}/vcf: what the server sent is not a FASTA file",
        "  sources.genetic_map",
        f"    {server.url}/moved: what the server sent is not a genetic map or a tar archive",
        f"    {server.url}/gone: the server answered 404 Not Found",
        f"    {tmp_path}/absent: there is no such file",
    ]
    assert "/not-asked" not in dict(server.requests)
    assert server.sent["/vcf"] == 2 * START_BYTES


@pytest.mark.parametrize("fault", [503, 429, "cut"])
def test_a_busy_server_gets_a_warning_and_no_stand_in(check, server, fault):
    server.faults["/vcf"] = [fault]
    assert f"sources.panel\n    {server.url}/vcf: " in check(panel=["/vcf", "/other"])
    assert len(server.requests) == 1


def test_a_closed_port_stops_the_run_and_a_silent_server_does_not(server, tmp_path, monkeypatch):
    monkeypatch.setattr(download, "PROBE_SECONDS", 0.1)
    with socket.socket() as own:
        own.bind(("127.0.0.1", 0))
        sources = {"sources.panel": [f"http://127.0.0.1:{own.getsockname()[1]}/vcf", server.url]}
        with pytest.raises(InputError, match="no connection"):
            check_sources(sources, str(tmp_path), REGION)
        own.listen()
        assert "timed out" in check_sources(sources, str(tmp_path), REGION)
    assert not server.requests


def test_what_is_downloaded_is_not_asked_for(check, server, tmp_path):
    config = {"downloads": {"folder": str(tmp_path), "attempts": 1, "wait": 0}}
    fetch(tmp_path / "link", tmp_path / "record", "panel", [f"{server.url}/vcf"], {}, config)
    part = copies_of(f"{server.url}/bam", str(tmp_path), REGION)[-1]
    part.parent.mkdir()
    part.touch()
    server.requests.clear()
    assert check(panel=["/vcf"], reads=["/bam"]) == ""
    assert not server.requests


@needs_tools
def test_a_run_asks_before_any_job_and_a_dry_run_does_not(server, tmp_path):
    giab = TodaysData(server, tmp_path)
    for source in ("mother.reads", "child.truth"):
        del server.files[giab.path(source)]
    giab.run("--dry-run")
    assert not server.requests
    giab.run(status=1)
    named = [line.strip() for line in giab.output.splitlines() if line.startswith("  sources.")]
    assert named == ["sources.child.truth", "sources.mother.reads"]
    assert "Traceback" not in giab.output
    assert not [path for path in tmp_path.glob("res*/**/*") if path.is_file()]
