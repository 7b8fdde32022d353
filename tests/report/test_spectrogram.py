import numpy as np
import pytest

from voicebuild.report.pages import data_uri
from voicebuild.report.spectrogram import spectrogram_db, spectrogram_png

BRIGHTEST_ROWS = """async (uri) => {
  const image = new Image(); image.src = uri; await image.decode();
  const { width, height } = image;
  const canvas = new OffscreenCanvas(width, height).getContext("2d");
  canvas.drawImage(image, 0, 0);
  return [0.25, 0.75].map((x) => {
    const red = canvas.getImageData(x * width, 0, 1, height).data.filter((_, i) => i % 4 == 0);
    const top = Math.max(...red);
    return (red.indexOf(top) + red.lastIndexOf(top)) / 2 / (height - 1);
  });
}"""


def test_a_browser_shows_two_tones_in_their_order_and_at_their_heights(browser):
    times = np.arange(22050) / 44100
    samples = np.concatenate([np.sin(2 * np.pi * hz * times) for hz in (2000, 6000)])
    uri = data_uri("image/png", spectrogram_png(spectrogram_db(samples, 44100)))
    with browser.new_page() as page:
        assert page.evaluate(BRIGHTEST_ROWS, uri) == pytest.approx([0.75, 0.25], abs=0.01)
