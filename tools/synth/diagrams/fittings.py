"""Switches, jumpers, jacks, connectors, boxes, and odd parts that the detector only notices."""

from random import Random

from tools.synth.diagrams.glyph import DOWN, LEFT, RIGHT, UP, Glyph, arc, polar

_PIN_NAMES = ("IN", "EN", "A", "B", "Q", "D", "CK", "V+", "GND", "OUT", "R", "1", "2")


def switch(random: Random) -> Glyph:
    glyph, half = Glyph("switch"), random.uniform(0.28, 0.45)
    radius, filled = random.choice((0, 0.06, 0.08, 0.1)), random.random() < 0.25
    form, apart = random.random(), 1j * random.uniform(0.22, 0.48)
    throws = [half - apart, half + apart] if form < 0.45 else [complex(half)]
    glyph.pin(-half - radius, LEFT)
    for contact in (-half, *throws):
        glyph.circle(contact, radius, filled)
    for throw in throws:
        glyph.pin(throw + radius, RIGHT)
    if form > 0.85 and radius:  # a push button
        return glyph.bar(-0.2j, half + radius).line(-0.2j, -0.42j).bar(-0.42j, 0.1 * (form > 0.92))
    blade = polar(2 * half, -random.uniform(16, 35))
    if len(throws) > 1:
        blade = (throws[0] + half) * random.uniform(0.8, 0.95) + random.uniform(0, 0.1) * 1j
    return glyph.line(-half + blade / abs(blade) * radius, -half + blade)


def jumper(random: Random) -> Glyph:
    glyph, half = Glyph("jumper", {"axis": "level"}), random.uniform(0.3, 0.5)
    radius, form = random.uniform(0.08, 0.18), random.random()
    if form < 0.2:  # solder pads
        for side in (LEFT, RIGHT):
            glyph.polygon(*(side * arc(0.07, 0.24, -90, 90)), filled=True)
        return glyph.ends(-0.31)
    glyph.circle(-half, radius).circle(half, radius).ends(-half - radius)
    if form < 0.35:
        return glyph.rectangle(0, complex(half + radius + 0.08, radius + 0.1))
    lift = radius + random.uniform(0.02, 0.14)
    return glyph.line(*arc(1j * (0.84 * half - lift), 1.3 * half, 220, 320))


def jack(random: Random) -> Glyph:
    glyph, form = Glyph("jack"), random.random()
    if form < 0.18:  # coaxial
        glyph.circle(0, 0.36).circle(0, 0.1, form < 0.06).line(0.1, 0.36, weight=0)
        return glyph.pin(0.36, RIGHT).pin(0.36j, DOWN)
    half, height = random.uniform(0.55, 0.8), random.uniform(0.3, 0.5)
    if form < 0.75:
        glyph.rectangle(0, complex(half, height))
    end = random.choice((-half, -half, -half, half))
    sleeve = complex(random.uniform(0.04, 0.09), height * random.uniform(0.55, 0.8))
    glyph.rectangle(end, sleeve, filled=random.random() < 0.7)
    tip, low = -1j * height * random.uniform(0.55, 0.75), 1j * height * random.uniform(0.55, 0.75)
    notch, depth = half * random.uniform(-0.5, -0.2) * (1 if end < 0 else -1), 0.13
    glyph.line(notch - depth + tip, notch + tip + 1j * depth, notch + depth + tip, weight=1.3)
    glyph.line(notch + depth * (1 if end < 0 else -1) + tip, half + tip).pin(half + tip, RIGHT)
    if random.random() < 0.4:
        glyph.word(random.choice("1T"), notch + 0.1j, 0.15)
    if end > 0 or random.random() < 0.35:
        return glyph.line(-half + low / 2, -half + low, half + low).pin(half + low, RIGHT)
    x = half * random.uniform(0.05, 0.4)
    glyph.line(half + low, x + low, weight=0).arrow(x + low, x + tip, 0.13, random)
    glyph.line(end, end + 1j * height, weight=0)
    return glyph.pin(half + low, RIGHT).pin(end + 1j * height, DOWN)


def connector(random: Random) -> Glyph:
    glyph, rows = Glyph("connector"), random.choice((2, 2, 3, 4, 5, 5, 6))
    pitch, form = random.uniform(0.36, 0.5), random.random()
    sides = (LEFT, RIGHT) if random.random() < 0.5 else (LEFT,)
    half = pitch * len(sides) * random.uniform(0.45, 0.6)
    glyph.rectangle(0, complex(half, pitch * rows / 2))
    for row in range(rows):
        y = 1j * pitch * (row - (rows - 1) / 2)
        for side in sides:
            glyph.pin(side * half + y, side)
            inner = side * (half - pitch / 2) + y
            if form < 0.55:
                glyph.rectangle((inner + side * half + y) / 2, complex(pitch / 4, 0.02), True)
            elif form < 0.85:
                glyph.circle(inner, pitch / 4, form < 0.62)
                glyph.line(inner + side * pitch / 4, side * half + y, weight=0)
            else:
                glyph.word(str(row + 1), inner, pitch / 2).bar(y - 0.5j * pitch, half)
    return glyph


def box(random: Random) -> Glyph:
    glyph, rows = Glyph("box"), random.choice((1, 2, 2, 2, 3, 4))
    pitch = random.uniform(0.42, 0.9 if rows < 3 else 0.55)
    half = complex(random.uniform(0.6, 1.2), pitch * (rows - 1) / 2 + random.uniform(0.2, 0.5))
    half += 0.2j * (rows == 1)
    glyph.rectangle(0, half)
    coupler = rows == 2 and random.random() < 0.5
    for row in range(rows):
        for side in (LEFT, RIGHT):
            at = side * half.real + 1j * pitch * (row - (rows - 1) / 2)
            if coupler:
                glyph.line(at, at - side * 0.4 * half.real, side * 0.6 * half.real, weight=0)
            elif random.random() < 0.6:
                glyph.word(random.choice(_PIN_NAMES), at - side * 0.3, 0.2)
            if coupler or not row or random.random() < 0.85:
                glyph.pin(at, side)
    if coupler:
        x = 0.6 * half.real
        glyph.polygon(-x - 0.18 - 0.15j, -x + 0.18 - 0.15j, 0.15j - x, filled=random.random() < 0.5)
        glyph.bar(0.15j - x, 0.18).arrow(-0.2 - 0.1j, 0.1 - 0.1j, 0.1, random)
        glyph.arrow(-0.2 + 0.1j, 0.1 + 0.1j, 0.1, random)
        return glyph.circle(x - 0.1, 0.3) if random.random() < 0.5 else glyph.bar(x - 0.2, 0.25j, 2)
    for side in (UP, DOWN):
        if random.random() < 0.3:
            glyph.pin(side * half.imag, side)
    return glyph


def unknown(random: Random) -> Glyph:
    glyph = Glyph("unknown")
    match random.randrange(4):
        case 0:  # a crystal
            return glyph.rectangle(0, 0.1 + 0.36j).bar(-0.22, 0.26j).bar(0.22, 0.26j).ends(-0.22)
        case 1:  # a loudspeaker
            glyph.rectangle(0, 0.14 + 0.26j).line(
                0.14 - 0.26j, 0.5 - 0.6j, 0.5 + 0.6j, 0.14 + 0.26j
            )
            return glyph.pin(-0.26j, UP).pin(0.26j, DOWN)
        case 2:  # a meter
            return glyph.circle(0, 0.45).word(random.choice("AVW"), 0, 0.42).ends(-0.45)
        case _:  # a relay's coil
            return glyph.rectangle(0, 0.26 + 0.55j).bar(0, 0.26 + 0.2j).ends(-0.26)
