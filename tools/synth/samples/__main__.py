"""Make the scans in samples/ again: python -m tools.synth.samples"""

from pathlib import Path

from tools.synth.samples.drawings import amplifier, bearing_plate, floor_plan
from tools.synth.samples.minuet import before_and_after, minuet
from tools.synth.samples.plate import scan_and_vectors

FOLDER = Path(__file__).parents[3] / "samples"
DPI = 300

if __name__ == "__main__":
    plate = bearing_plate().scanned(DPI, "aged", skew=0.8)
    plate.save(FOLDER / "bearing-plate.jpg", dpi=(DPI, DPI), quality=70)
    scan_and_vectors(FOLDER / "bearing-plate.jpg").save(
        FOLDER.parent / "docs/images/bearing-plate.jpg", quality=85
    )
    plan = floor_plan().scanned(DPI, "blueprint", skew=-0.5)
    plan.save(FOLDER / "floor-plan.jpg", dpi=(DPI, DPI), quality=70)
    circuit = amplifier().scanned(DPI, "office", skew=0.4)
    circuit.save(FOLDER / "amplifier.tif", dpi=(DPI, DPI), compression="group4")
    minuet(DPI).save(FOLDER / "minuet.jpg", dpi=(DPI, DPI), quality=60)
    before_and_after(FOLDER / "minuet.jpg").save(
        FOLDER.parent / "docs/images/minuet.jpg", quality=85
    )
