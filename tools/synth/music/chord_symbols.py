"""Chord names and chord diagrams, which must not pass for dynamics, digits or staves."""

from random import Random

from tools.synth.music.sheet import Glyph, Item, Region, Text, line

QUALITIES: tuple[str, ...] = (
    "",
    "",
    "",
    "",
    "m",
    "m",
    "7",
    "7",
    "m7",
    "maj7",
    "6",
    "9",
    "sus4",
    "dim",
    "-7",
    "/G",
)
QUALITIES += (
    "7\ue2609",
    "\ue873",
    "\ue8717",
    "13",
    "\u2077",
    "m\u2077",
    "Maj\u2077",
    "7\ue2625",
    "mi7",
    "+",
)


def chord_name(at: complex, random: Random) -> Text:
    root = random.choice("ABCCDEFFFG") + random.choice(("", "", "", "\ue260", "\ue262"))
    name = root + random.choice(QUALITIES) if random.random() < 0.96 else "N.C."
    return Text(name, at, random.uniform(2.1, 4), 0.5, "chord")


def chord_diagram(centre: complex, random: Random) -> tuple[list[Item], complex]:
    """Its items, and how far they reach from its centre."""
    strings, frets = random.choice((6, 6, 6, 4)), random.choice((4, 4, 5, 5, 3))
    across = random.uniform(0.6, 1.15)
    down = 1j * across * random.uniform(1, 1.45)
    width, height = across * (strings - 1), down * frets
    low = centre - (width + height) / 2
    items: list[Item] = [Region("chord_diagram", centre, (low, low + width + height))]
    items += [line("rule", low + n * across, low + n * across + height) for n in range(strings)]
    items += [line("rule", low + n * down, low + n * down + width) for n in range(frets + 1)]
    if random.random() < 0.7:
        items.append(line("block", low, low + width, scale=random.uniform(0.2, 0.35)))
    else:
        first = f"{random.randint(2, 9)}{random.choice(('fr', '', 'fr.'))}"
        items.append(Text(first, low + width + 0.5 + 0.9 * down, 1.5))
    for string in range(strings):
        top = low + string * across
        if random.random() < 0.6:
            items.append(Glyph("dot_in_grid", top + down * (random.randrange(3) + 0.5), across))
        elif random.random() < 0.8:
            items.append(Text(random.choice("oox"), top - 0.3j, 1.7 * across, 0.5, "chord"))
    if random.random() < 0.2:
        items.append(line("block", low + down / 2, low + down / 2 + width, scale=0.5 * across))
    return items, (width + height) / 2 + 0.6 + 1.2j
