import numpy as np
import pytest

from festvox_bridge.errors import FormatError
from festvox_bridge.track import Track, format_track, parse_track, read_track
from tests.engines import run_tool

VALUES = np.random.default_rng(0).normal(size=(20, 3)).astype(np.float32)
TRACK = Track(np.arange(1, 21) * 0.005, VALUES, np.arange(20) % 3 > 0, ("F0", "c0", "c1"))


@pytest.mark.parametrize("binary", [True, False])
@pytest.mark.parametrize("their_type", ["est", "est_binary"])
def test_ch_track_reads_ours_and_we_read_its(tmp_path, binary, their_type):
    (tmp_path / "ours").write_bytes(format_track(TRACK, binary))
    run_tool("ch_track", tmp_path / "ours", "-otype", their_type, "-o", tmp_path / "theirs")
    track = read_track(tmp_path / "theirs")
    np.testing.assert_allclose(track.values, VALUES, rtol=1e-5)
    np.testing.assert_allclose(track.times_s, TRACK.times_s, atol=1e-6)
    np.testing.assert_array_equal(track.present, TRACK.present)
    assert track.names == TRACK.names


@pytest.mark.parametrize("binary", [True, False])
@pytest.mark.parametrize("shape", [(0, 2), (1, 0), (1, 1), (7, 162)])
def test_values_come_back_exactly(binary, shape):
    values = np.random.default_rng(1).normal(size=shape).astype(np.float32) * 1e-6
    track = parse_track(format_track(Track.evenly_spaced(values, 0.005), binary))
    np.testing.assert_array_equal(track.values, values, strict=True)


def test_big_endian_tracks():
    header, end, body = format_track(TRACK).partition(b"EST_Header_End\n")
    swapped = np.frombuffer(body, "<f4").astype(">f4").tobytes()
    track = parse_track(header.replace(b"ByteOrder 01", b"ByteOrder 10") + end + swapped)
    np.testing.assert_array_equal(track.values, VALUES)


def test_a_header_that_promises_more_than_the_file_holds_is_refused():
    with pytest.raises(FormatError, match="NumFrames is 2000000000 but the file holds 20"):
        parse_track(format_track(TRACK).replace(b"NumFrames 20", b"NumFrames 2000000000"))
    with pytest.raises(FormatError, match="middle of a frame"):
        parse_track(format_track(TRACK)[:-1])
