"""The ways in which scanners and programs save one grey page: name -> save(image, path, dpi)."""

import struct

import numpy as np
import pypdfium2 as pdfium
import tifffile
from PIL import ExifTags, Image, ImageOps


def pillow(mode, **settings):
    return lambda image, path, dpi: _in_mode(image, mode).save(path, dpi=(dpi, dpi), **settings)


def _in_mode(image, mode):
    if mode == "I;16":
        return Image.fromarray(np.asarray(image).astype(np.uint16) * 257)
    if mode in ("RGBA", "LA"):  # black everywhere, and transparent where there is paper
        black = Image.new(mode, image.size)
        black.putalpha(ImageOps.invert(image))
        return black
    return image.convert(mode, dither=Image.Dither.NONE)


def tiff(levels=lambda pixels: pixels, per_inch=1.0, **settings):
    def save(image, path, dpi):
        resolution = (dpi * per_inch,) * 2
        tifffile.imwrite(path, levels(np.asarray(image)), resolution=resolution, **settings)

    return save


def fax(image, path, dpi):
    half = image.resize((image.width, image.height // 2), Image.Resampling.BOX)
    _in_mode(half, "1").save(
        path, dpi=(dpi, dpi * half.height / image.height), compression="group3"
    )


def turned_by_exif(image, path, dpi):
    exif = Image.Exif()
    exif[ExifTags.Base.Orientation] = 6
    image.rotate(90, expand=True).save(path, dpi=(dpi, dpi), exif=exif, quality=95)


def pdf(strips=1, rotation=0, background=False):
    def save(image, path, dpi):
        stored, points = image.rotate(rotation, expand=True), 72 / dpi
        document = pdfium.PdfDocument.new()
        page = document.new_page(stored.width * points, stored.height * points)

        def place(picture, bottom, rows):
            placed = pdfium.PdfImage.new(document)
            placed.set_bitmap(pdfium.PdfBitmap.from_pil(picture.convert("RGB")))
            size = pdfium.PdfMatrix().scale(stored.width * points, rows * points)
            placed.set_matrix(size.translate(0, (stored.height - bottom) * points))
            page.insert_obj(placed)

        if background:
            place(
                Image.new("L", (stored.width // 4, stored.height // 4), 240), *[stored.height] * 2
            )
        for rows in np.array_split(np.arange(stored.height), strips):
            top, bottom = int(rows[0]), int(rows[-1]) + 1
            place(stored.crop((0, top, stored.width, bottom)), bottom, bottom - top)
        page.gen_content()
        page.set_rotation(rotation)
        document.save(path)
        document.close()

    return save


def vector_pdf(side, pages=1, content=b""):
    """Square pages, `side` points wide, that all show the same."""
    objects = [
        b"<</Type/Catalog/Pages 2 0 R>>",
        b"<</Type/Pages/Count %d/Kids[%s]>>" % (pages, b"3 0 R " * pages),
        b"<</Type/Page/Parent 2 0 R/MediaBox[0 0 %d %d]/Contents 4 0 R>>" % (side, side),
        b"<</Length %d>>stream\n%s\nendstream" % (len(content), content),
    ]
    body = b"".join(b"%d 0 obj %s endobj\n" % each for each in enumerate(objects, 1))
    return b"%PDF-1.4\n" + body + b"trailer <</Root 1 0 R>>\n%%EOF"


def tiff_book(pages):
    """Pages that all share one black pixel."""
    tags = {256: 1, 257: 1, 258: 8, 262: 1, 273: 8, 279: 1}
    entries = b"".join(struct.pack("<HHII", tag, 4, 1, value) for tag, value in tags.items())
    starts = [12 + page * (len(entries) + 6) for page in range(1, pages)]
    directories = (struct.pack("<H72sI", len(tags), entries, after) for after in [*starts, 0])
    return b"II*\0" + struct.pack("<II", 12, 0) + b"".join(directories)


ENCODINGS = {
    "1-bit.png": pillow("1"),
    "8-bit.png": pillow("L"),
    "16-bit.png": pillow("I;16"),
    "palette.png": pillow("P"),
    "rgb.png": pillow("RGB"),
    "alpha.png": pillow("RGBA"),
    "grey-alpha.png": pillow("LA"),
    "cmyk.jpg": pillow("CMYK", quality=95),
    "exif.jpg": turned_by_exif,
    "cmyk.tif": pillow("CMYK", compression="tiff_lzw"),
    "g3.tif": pillow("1", compression="group3"),
    "g4.tif": pillow("1", compression="group4"),
    "fax.tif": fax,
    "tiled.tif": tiff(tile=(64, 64), compression="zlib"),
    "big.tif": tiff(bigtiff=True),
    "12-in-16-bit.tif": tiff(lambda pixels: pixels.astype(np.uint16) * 16, byteorder=">"),
    "min-is-white.tif": tiff(np.invert, photometric="miniswhite"),
    "min-is-white-1-bit.tif": tiff(lambda pixels: pixels < 128, photometric="miniswhite"),
    "min-is-white-16-bit.tif": tiff(
        lambda pixels: (~pixels).astype(np.uint16) * 257, photometric="miniswhite"
    ),
    "centimetres.tif": tiff(per_inch=1 / 2.54, resolutionunit="CENTIMETER"),
    "scan.bmp": pillow("L"),
    "scan.gif": pillow("P"),
    "scan.pbm": pillow("1"),
    "scan.pgm": pillow("L"),
    "scan.webp": pillow("RGB", lossless=True),
    "scan.jp2": pillow("L"),
    "ccitt.pdf": pillow("1"),
    "strips.pdf": pdf(strips=5),
    "rotated.pdf": pdf(rotation=90),
    "layers.pdf": pdf(background=True),
}
LOSSES = {"cmyk.jpg": 0.01, "exif.jpg": 0.01, "fax.tif": 0.15}  # wrong pixels, over those of ink
STATE_NO_RESOLUTION = {"scan.gif", "scan.pbm", "scan.pgm", "scan.webp", "scan.jp2"}
