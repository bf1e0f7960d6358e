"""Our BAM decoder against pysam's, and against damage."""

import array
import itertools
from pathlib import Path

import numpy as np
import pysam
import pytest

from phaser.data.segments import LONGEST_NEIGHBOUR, LONGEST_SEGMENT, NO_QUALITY, Windows
from phaser.errors import InputError
from phaser.formats.alignments import files as alignments
from phaser.formats.alignments.bam_kernels import NOT_WANTED, OUTCOMES, UNASSIGNED
from phaser.formats.alignments.files import ReadFilter, open_alignments
from phaser.formats.streams.block_reader import BlockReader

LENGTH = 200_000
WANTED = ReadFilter(20, {"a": 0, "b": 1, "c": NOT_WANTED}, UNASSIGNED)
HEADER = {
    "SQ": [{"SN": name, "LN": LENGTH} for name in ("before", "chr1", "after")],
    "RG": [{"ID": name, "SM": name} for name in "abc"],
}
OTHER_TAGS = [
    ("XA", "c", "A"),
    ("XB", array.array("h", [1, 2, 3]), None),
    ("XD", 0.1, "d"),
    ("XF", 0.5, "f"),
    ("XS", 300, "S"),
    ("XZ", "RGZb", "Z"),
]


def random_read(rng, header, pairs):
    read = pysam.AlignedSegment(header)
    read.query_name, read.mapping_quality = f"read{rng.integers(1 << 30)}", rng.choice([19, 20, 60])
    read.flag = rng.choice([0, 0, 0, 0, 16, 16, 256, 512, 1024, 2048])
    read.reference_id, read.reference_start = rng.choice([0, 1, 1, 1, 2]), rng.integers(50_000)
    longest = 2 if pairs > 1000 else rng.choice([3, 12, 60])
    kinds = np.stack(
        [rng.choice([1, 1, 2, 2, 3, 8, 8], pairs), rng.choice([0, 7], pairs)], axis=1
    ).ravel()
    body = [(0, 2), *zip(kinds.tolist(), rng.integers(1, longest, 2 * pairs).tolist(), strict=True)]
    clips = [[], [(4, 7)], [(5, 3), (4, 2)]]
    read.cigartuples = clips[rng.integers(3)] + body + clips[rng.integers(3)][::-1]
    length = read.infer_query_length()
    if rng.random() < 0.95:
        read.query_sequence = "".join(rng.choice(list("ACGTACGTNR"), length))
        if rng.random() < 0.8:
            read.query_qualities = array.array("B", rng.integers(1, 60, length).tolist())
    tags = [*OTHER_TAGS, ("RG", rng.choice(list("aabcd")).item(), "Z")]
    read.set_tags([tags[index] for index in rng.permutation(len(tags))[:5]])
    return read


def write_bam(path, rng, count=300):
    header = pysam.AlignmentHeader.from_dict(HEADER)
    reads = [random_read(rng, header, rng.integers(0, 150)) for _ in range(count)]
    # Its CIGAR does not fit the record, and goes into a tag.
    long = random_read(rng, header, 40_000)
    long.flag, long.reference_id, long.mapping_quality = 0, 1, 60
    long.set_tag("RG", "a")
    with pysam.AlignmentFile(str(path), "wb", header=header) as bam:
        for read in sorted([*reads, long], key=lambda one: (one.reference_id, one.reference_start)):
            bam.write(read)


def random_windows(rng):
    cores = np.unique(rng.integers(20, 60_000, size=400))
    cores = cores[(cores < 16_000) | (cores > 36_000)]  # leaves index bins that nothing asks for
    flanks = rng.choice([0, 5, 12], size=len(cores))
    return Windows(cores - flanks, cores + flanks + (flanks > 0), cores, cores + 1)


def breaks_of(read):
    """Introns and long gaps: their start, their end, their kind, and the bases inserted."""
    position = read.reference_start
    for kind, size in read.cigartuples:
        after = position + size * (kind in (0, 2, 3, 7, 8))
        if kind == 3 or (kind in (1, 2) and size > LONGEST_NEIGHBOUR):
            yield position, after, kind, size * (kind == 1)
        position = after


def segments_by_pysam(path, windows):
    with pysam.AlignmentFile(str(path)) as bam:
        reads = list(bam.fetch("chr1"))
    for read in reads:
        group = read.get_tag("RG") if read.has_tag("RG") else None
        if read.flag & 0xF04 or read.mapping_quality < 20 or not read.query_sequence:
            continue
        if group not in ("a", "b"):
            continue
        before, aligned, offset = {read.reference_end: read.query_alignment_end}, set(), 0
        for place, position in read.get_aligned_pairs():
            if position is not None:
                before[position] = offset
                aligned |= {position} if place is not None else set()
            offset += place is not None
        breaks = list(breaks_of(read))
        qualities = read.query_qualities or [NO_QUALITY] * read.query_length
        for window, (start, end, core, _) in enumerate(np.transpose(windows).tolist()):
            if read.reference_start <= core < read.reference_end:
                left, right = max(start, read.reference_start), min(end, read.reference_end)
                if any(first <= core < last and kind == 3 for first, last, kind, _ in breaks):
                    continue
                left = max([left, *(last for _, last, _, _ in breaks if last <= core)])
                later = [(first, added) for first, _, _, added in breaks if core < first <= right]
                right, added = (later or [(right, 0)])[0]
                last = before[right] - added + (start == end and core in aligned)
                part = slice(before[left], last)
                bases = ["ACGT".find(base) % 5 for base in read.query_sequence[part]]
                if 0 < len(bases) <= LONGEST_SEGMENT:
                    uncovered = [left - start, end - right]
                    yield "ab".index(group), window, uncovered, bases, list(qualities[part])


def our_segments(path, windows, reference=None):
    file, outcomes = open_alignments(Path(path), reference), np.zeros(OUTCOMES, np.int64)
    for piece in file.pieces("chr1", windows.core_starts):
        for batch in file.batches(piece, "chr1", WANTED, {0: windows, 1: windows}, outcomes):
            found = batch.segments
            for index, (start, end) in enumerate(itertools.pairwise(found.offsets)):
                parts = found.uncovered[index], found.bases[start:end], found.qualities[start:end]
                yield batch.sample, int(found.windows[index]), *(part.tolist() for part in parts)


@pytest.mark.parametrize(("seed", "index"), [(0, "-b"), (1, "-c"), (2, "-b")])
def test_segments_equal_pysams(seed, index, tmp_path, monkeypatch):
    rng, path = np.random.default_rng(seed), tmp_path / "reads.bam"
    write_bam(path, rng)
    pysam.index(index, str(path))
    if seed:
        monkeypatch.setattr(alignments, "PIECE_BYTES", 20_000)
        monkeypatch.setattr(alignments.buffers, "data", np.empty(70_000, np.uint8), raising=False)
    windows = random_windows(rng)
    expected = sorted(segments_by_pysam(path, windows))
    assert len(expected) > 200
    assert sorted(our_segments(path, windows)) == expected


def test_a_changed_byte_is_refused_or_changes_nothing(tmp_path):
    rng, path = np.random.default_rng(3), tmp_path / "reads.bam"
    write_bam(path, rng, 100)
    pysam.index(str(path))
    windows, whole, refusals = random_windows(rng), path.read_bytes(), 0
    expected = list(our_segments(path, windows))
    for place in rng.integers(len(whole), size=40):
        path.write_bytes(whole[:place] + bytes([whole[place] ^ 0x10]) + whole[place + 1 :])
        try:
            assert list(our_segments(path, windows)) == expected
        except InputError as error:
            assert "reads.bam" in str(error)
            refusals += 1
    assert refusals > 10


def test_nonsense_in_sound_blocks_is_never_read_past(tmp_path):
    rng, path = np.random.default_rng(4), tmp_path / "reads.bam"
    write_bam(path, rng, 100)
    pysam.index(str(path))
    windows, file, refusals = random_windows(rng), open_alignments(path, None), 0
    with file.pieces("chr1", windows.core_starts)[0]() as reader:
        room = np.empty(1 << 22, np.uint8)
        records = room[: reader.fill(room)].tobytes()
    starts = [0]
    while starts[-1] < len(records):
        starts.append(starts[-1] + 4 + int.from_bytes(records[starts[-1] :][:4], "little"))
    for _ in range(300):
        spoilt, outcomes = np.frombuffer(records, np.uint8).copy(), np.zeros(OUTCOMES, np.int64)
        spoilt[rng.choice(starts[:-1]) + rng.integers(70)] = rng.integers(256)
        with pysam.BGZFile(str(tmp_path / "spoilt"), "wb0") as out:
            out.write(spoilt.tobytes())
        try:
            for batch in file.batches(
                lambda: BlockReader(tmp_path / "spoilt"), "chr1", WANTED, {0: windows}, outcomes
            ):
                assert (batch.segments.bases <= 4).all()
                assert (np.diff(batch.segments.offsets) <= LONGEST_SEGMENT).all()
        except InputError:
            refusals += 1
    assert refusals > 10
