"""Diodes, transistors, amplifiers and logic gates, each in its IEC and ANSI forms."""

from random import Random

import numpy as np

from converter.drawing.circuit.vocabulary import ATTRIBUTES
from tools.synth.diagrams.glyph import DOWN, LEFT, RIGHT, UP, Glyph, arc, polar

_GATE_SIGNS = {"and": "&", "or": "≥1", "xor": "=1", "not": "1"}
_GATE_NAMES = ("U1", "IC2A", "7400", "A", "14", "G3", "40117", "25306", "B-62")
_PLAIN_GATES = {"nand": "and", "nor": "or", "xnor": "xor"}


def diode(random: Random) -> Glyph:
    variety = random.choice(("diode", "diode", "led", *ATTRIBUTES["variety"].values))
    glyph = Glyph("diode", {"facing": "right", "variety": variety})
    half = random.uniform(0.18, 0.3)
    width, filled = 1j * half * random.uniform(0.9, 1.2), random.random() < 0.4
    glyph.polygon(-half - width, half, -half + width, filled=filled).ends(-half)
    if random.random() < 0.5:
        glyph.bar(0, half, 0)
    hook = 0.45 * half
    if variety == "zener":
        slant = random.choice((0, 0.3)) * width
        tail = [half + width + hook + slant] if slant else []
        glyph.line(half - width - hook - slant, half - width, half + width, *tail)
    elif variety == "schottky":
        top, bottom = half - width + hook, half + width - hook
        glyph.line(top + 0.5 * width, top, half - width, half + width, bottom, bottom - 0.5 * width)
    else:
        glyph.bar(half, width)
    if variety in ("led", "photodiode"):
        rays, start = Glyph(""), random.uniform(-0.15, 0.4) - width - 1j * random.uniform(-0.1, 0.1)
        way = polar(random.uniform(0.22, 0.36), random.uniform(-60, -40))
        for near in (start - 0.1j, start + 0.2 - 0.1j):
            butt, tip = (near, near + way) if variety == "led" else (near + way, near)
            rays.arrow(butt, tip, 0.11, random)
        glyph.trim(rays)
    if random.random() < 0.06:
        glyph.trim(Glyph("").circle(0, 1.9 * half))
    return glyph


def bipolar(random: Random) -> Glyph:
    attributes = {"facing": "right", "side": "down", "back": "none"}
    glyph = Glyph(random.choice(("npn", "pnp")), attributes)
    half, reach = random.uniform(0.24, 0.4), random.uniform(0.32, 0.5)
    root, corner = 1j * random.uniform(0, 0.6) * half, complex(reach, random.uniform(0.3, 0.44))
    end = complex(reach, max(0.45, corner.imag))
    glyph.bar(0, 1j * half, random.choice((1, 1.5, 2.5))).line(-0.1, 0, weight=0)
    glyph.line(root, corner, end, weight=0).line(*np.conj([root, corner, end]), weight=0)
    size = random.uniform(0.15, 0.27)
    if glyph.kind == "npn":
        glyph.head(root + (corner - root) * random.uniform(0.75, 1), corner - root, size, random)
    else:
        glyph.head(root + (corner - root) * random.uniform(0, 0.35), root - corner, size, random)
    glyph.pin(-0.1, LEFT).pin(end.conjugate(), UP).pin(end, DOWN)
    if random.random() < 0.3:
        return glyph.circle(reach / 2 - 0.05, 0.5)
    if random.random() < 0.12:
        attributes["back"] = "through"
        glyph.line(0, reach, weight=0).pin(reach, RIGHT)
    return glyph


def mosfet(random: Random) -> Glyph:
    back = random.choice(("none", "none", "bulk", "bulk", "through"))
    glyph = Glyph(
        random.choice(("nmos", "pmos")), {"facing": "right", "side": "down", "back": back}
    )
    is_n, weight = glyph.kind == "nmos", random.choice((1, 1, 1.6, 2.4))
    lead, reach = random.uniform(0.2, 0.32), random.uniform(0.26, 0.44)
    gap, channel = random.uniform(0.09, 0.17), lead + random.choice((0, 0.06, 0.1))
    size, gate = random.uniform(0.15, 0.25), -gap - 0.1
    glyph.bar(-gap, 1j * lead * random.uniform(0.8, 1.15), weight)
    for side in (1j, -1j):
        glyph.line(side * lead, reach + side * lead, reach + side * 0.44, weight=0)
    if back == "bulk" and random.random() < 0.4:
        for middle in (-lead, 0, lead):
            glyph.bar(1j * middle, 0.3j * lead, weight)
    else:
        glyph.bar(0, 1j * channel, weight)
    bubble = back != "bulk" and not is_n and random.random() < 0.25
    if bubble:
        radius = random.uniform(0.06, 0.11)
        glyph.circle(-gap - radius, radius)
        gate = -gap - 2 * radius
    level = 1j * lead * (back == "bulk" and random.random() < 0.2)
    if not bubble:
        glyph.line(gate + level, -gap + level, weight=0)
    glyph.pin(gate + level, LEFT).pin(reach - 0.44j, UP).pin(reach + 0.44j, DOWN)
    if back == "bulk":
        return _with_bulk(glyph, reach, lead, size, random)
    if bubble or (is_n and random.random() < 0.2):
        del glyph.attributes["side"]
    else:
        glyph.head(1j * lead + (reach if is_n else 0.02), RIGHT if is_n else LEFT, size, random)
    return glyph.line(-gap, reach, weight=0).pin(reach, RIGHT) if back == "through" else glyph


def _with_bulk(glyph: Glyph, reach: float, lead: float, size: float, random: Random) -> Glyph:
    tail, tip = (reach, 0.03) if glyph.kind == "nmos" else (0, reach - 0.03)
    glyph.arrow(tail, tip, size, random)
    if random.random() < 0.4:
        del glyph.attributes["side"]
        return glyph.line(0, reach, weight=0).pin(reach, RIGHT)
    glyph.line(0, reach, reach + 1j * lead, weight=0)
    if random.random() < 0.3:  # the body diode
        x = reach + 0.16
        glyph.line(reach - 1j * lead, x - 1j * lead, x + 1j * lead, reach + 1j * lead, weight=0)
        glyph.head(x - 0.06j, UP, 0.13, random).bar(x - 0.06j, 0.07, 0)
    return glyph.circle(reach / 2 - 0.05, 0.52) if random.random() < 0.5 else glyph


def amplifier(random: Random) -> Glyph:
    glyph = Glyph("amplifier", {"facing": "right", "side": "down"})
    half = random.uniform(0.5, 1.1)
    height, form = half * random.uniform(0.85, 1.2), random.random()
    nose = height * random.uniform(0.35, 0.6) * (form < 0.12)
    if form > 0.94:
        nose = height
        glyph.polygon(-0.2 - 0.8j * height, 0.1 - 0.65j * height, -0.2 - 0.5j * height)
    glyph.polygon(-half - 1j * height, half - 1j * nose, half + 1j * nose, -half + 1j * height)
    if random.random() < 0.15:
        del glyph.attributes["side"]
        glyph.word(random.choice(("A", "Gm", "-A", "x1", "A1")), -0.3 * half, 0.4 * half)
        return glyph.ends(-half)
    apart, inset = 1j * height * random.uniform(0.35, 0.55), random.uniform(0.18, 0.3)
    size, turn = random.uniform(0.08, 0.14), random.choice((1, 1, 1j))
    glyph.sign(inset - half + apart, size, True).sign(inset - half - apart, size, False, turn)
    glyph.pin(-half + apart, LEFT).pin(-half - apart, LEFT)
    if random.random() < 0.2:
        for side in (1j, -1j):
            glyph.sign(0.15 * side * (height + nose) - 0.05 * half, 0.7 * size, side == UP)
            glyph.line(side * (height + nose) / 2, half + side * (height + nose) / 2, weight=0)
            glyph.pin(half + side * (height + nose) / 2, RIGHT)
        return glyph
    glyph.pin(half, RIGHT)
    if random.random() < 0.5:
        x = half * random.uniform(-0.55, 0.1)
        edge = height + (nose - height) * (x + half) / (2 * half)
        named = random.random() < 0.5
        for side, name in ((UP, "V+"), (DOWN, "V-")):
            glyph.line(x + side * edge, x + side * height, weight=0).pin(x + side * height, side)
            if named:
                glyph.word(name, x + side * edge / 2, 0.2)
    return glyph


def gate(random: Random) -> Glyph:
    logic = random.choice(ATTRIBUTES["logic"].values)
    glyph, plain = (
        Glyph("gate", {"facing": "right", "logic": logic}),
        _PLAIN_GATES.get(logic, logic),
    )
    half, back = random.uniform(0.42, 0.7), 0.0
    length = half * random.uniform(1, 1.45)
    if random.random() < 0.3:
        length = half * random.uniform(0.65, 1)
        glyph.rectangle(0, complex(length, half))
        glyph.word(_GATE_SIGNS[plain], -random.uniform(0, 0.5) * 1j * half, 0.5 * half)
    elif plain == "not":
        length = half = half * random.uniform(0.65, 1)
        glyph.polygon(-half - 1j * half, half, -half + 1j * half)
    elif plain == "and":
        glyph.polygon(-length + 1j * half, -length - 1j * half, *arc(length - half, half, -90, 90))
    else:
        along = np.linspace(0, 1, 10)
        flank = length * (2 * along - 1) - 1j * half * (1 - along**3)
        hollow = arc(-length - 1.732 * half, 2 * half, 30, -30)
        glyph.polygon(*flank, *flank.conj()[::-1], *hollow)
        back = 0.2 * half
        if plain == "xor":
            glyph.line(*(hollow - 0.16))
    inputs = (0,) if plain == "not" else random.choice(((-0.5, 0.5),) * 3 + ((-0.65, 0, 0.65),))
    arrow = random.uniform(0.2, 0.4) * (random.random() < 0.35)  # as old logic diagrams have
    for place in inputs:
        tip = back - length + 1j * half * place
        if arrow:
            barbs = (tip - arrow * complex(1, side * 0.25) for side in (-1, 1))
            glyph.trim(Glyph("").polygon(tip, *barbs, filled=True))
        glyph.pin(tip - arrow, LEFT)
    if not glyph.words and plain != "not" and random.random() < 0.4:
        text = random.choice(_GATE_NAMES)
        glyph.word(text, 0, min(0.6 * half, 1.5 * length / len(text)))
    if logic != plain or logic == "not":
        radius = random.uniform(0.07, 0.13)
        glyph.circle(length + radius, radius)
        length += 2 * radius
    return glyph.pin(length, RIGHT)
