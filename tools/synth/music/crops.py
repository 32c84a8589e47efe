"""Training samples: crops of sheets, chosen so that rare symbols are seen, painted and worn."""

import gc
import pickle
from collections import defaultdict
from dataclasses import replace
from pathlib import Path
from random import Random

from converter.music.vocabulary import VOCABULARY
from tools.synth.music.extras import fill_gaps
from tools.synth.music.paint import FINE, Painter, View
from tools.synth.music.sheet import Glyph, Region, Sheet
from tools.synth.music.style import Style
from tools.train.detector.samples import Sample
from tools.train.detector.wear import Wear

HANDWRITTEN_SHARE = 0.32
ANYWHERE_SHARE = 0.04  # crops of margins, titles and whatever else holds no symbol
PLACES_TRIED = 3  # the fullest is taken: blank paper costs as much to train on as notes
PAINTED_CROPS_KEPT = 500
SPENT_SHARE = 0.7  # of the crops that are used again; the others stay for another time
FILLED_SHARE = 0.8
VARIED, VARIED_WEIGHT = {"cross", "slash", "bar_repeat"}, 3  # these differ most between fonts
RARITY_POWER = 0.68  # a case is drawn in proportion to its count to this power
_TELLING_ATTRIBUTES: tuple[str, ...] = (
    "size",
    "tremolo",
    "dots",
    "tie_start",
    "beams",
    "joint",
    "direction",
)
_TELLING_ATTRIBUTES += ("shape", "tens", "units")


class MusicCrops:
    """A source of samples for the trainer. Sheets added to the folder are used after `refresh`."""

    vocabulary = VOCABULARY
    shape = (224, 192)

    def __init__(self, folder: Path, seed: int) -> None:
        self.folder = folder
        self.random = Random(seed)
        self.wear = Wear(seed)
        self._painted: list[Sample] = []
        self._files: set[Path] = set()
        self._sheets: list[Sheet] = []
        self._cases: dict[tuple[object, ...], list[tuple[Sheet, complex]]] = defaultdict(list)
        self.refresh()
        if not self._sheets:
            raise FileNotFoundError(f"{folder} has no sheets: run python -m tools.synth.music")

    def refresh(self) -> None:
        gc.disable()  # millions of long-lived items would be searched for cycles again and again
        for file in sorted(set(self.folder.glob("*.sheets")) - self._files):
            self._files.add(file)
            for sheet in pickle.loads(file.read_bytes()):
                self._add(sheet)
        gc.freeze()
        gc.enable()
        self._pools = list(self._cases.values())
        self._weights = [
            len(pool) ** RARITY_POWER * (VARIED_WEIGHT if VARIED.intersection(case) else 1)
            for case, pool in self._cases.items()
        ]

    def _add(self, sheet: Sheet) -> None:
        self._sheets.append(sheet)
        kinds = frozenset(VOCABULARY.kinds)
        for item in sheet.items:
            if isinstance(item, Glyph | Region) and item.name in kinds:
                is_shared = item.attributes.get("stem") == "both"
                case = (item.name, is_shared, *map(item.attributes.get, _TELLING_ATTRIBUTES))
                self._cases[case].append((sheet, item.at))

    def sample(self) -> Sample:
        """Painting is dear, so a crop is used again much later, worn in another way."""
        if len(self._painted) >= PAINTED_CROPS_KEPT:
            index = self.random.randrange(len(self._painted))
            is_spent = self.random.random() < SPENT_SHARE
            clean = self._painted.pop(index) if is_spent else self._painted[index]
        else:
            self._painted.append(clean := self._paint())
        return replace(clean, image=self.wear.scan(clean.image, FINE))

    def _paint(self) -> Sample:
        random = self.random
        if random.random() < ANYWHERE_SHARE:
            sheet = random.choice(self._sheets)
            centre = complex(
                random.random() * sheet.size.real, random.random() ** 2 * sheet.size.imag
            )
        else:
            sheet, centre = random.choice(random.choices(self._pools, self._weights)[0])
            places = [
                centre + complex(random.uniform(-7.5, 7.5), random.uniform(-8, 8))
                for _ in range(PLACES_TRIED)
            ]
            reach = View(centre, self.shape).reach
            centre = max(places, key=lambda place: sheet.signs_within(place - reach, place + reach))
        view = View(centre, self.shape)
        view.distort(random)
        painter = Painter(view, Style(random, random.random() < HANDWRITTEN_SHARE))
        painter.paint(sheet)
        if random.random() < FILLED_SHARE:
            fill_gaps(painter, sheet)
        return painter.sample()
