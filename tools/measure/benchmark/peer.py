"""Trace SCAN to OUT along its centre lines with autotrace, which is GPL and never a dependency."""

import sys

import numpy as np
from autotrace import Bitmap
from PIL import Image

if __name__ == "__main__":
    scan, output = sys.argv[1:]
    Image.MAX_IMAGE_PIXELS = None
    # Given grey, it would trace each level apart and take far longer.
    ink = Image.open(scan).convert("L").point([0] * 128 + [255] * 128)
    bitmap = Bitmap(np.array(ink.convert("RGB")))
    bitmap.trace(centerline=True, background_color=(255, 255, 255)).save(output)
