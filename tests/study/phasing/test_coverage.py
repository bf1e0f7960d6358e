import pytest

from phaser.errors import InputError
from phaser.study.phasing.coverage import downsample


def test_a_coverage_that_the_reads_lack_is_refused(tmp_path):
    (tmp_path / "reads.json").write_text('{"coverage": 8.0}')
    with pytest.raises(InputError, match=r"only 8\.0x; take 10 out of coverages"):
        downsample(tmp_path / "reads.bam", tmp_path / "reads.json", tmp_path / "out.bam", 10, 1)
