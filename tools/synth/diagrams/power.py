"""The symbols of one-line power diagrams."""

from random import Random

from tools.synth.diagrams.glyph import DOWN, LEFT, Glyph, arc, polar


def breaker(random: Random) -> Glyph:
    glyph, form = Glyph("breaker"), random.random()
    if form < 0.4:
        half = random.uniform(0.24, 0.38)
        glyph.rectangle(0, half * (1 + 1j), filled=form < 0.12).ends(-half)
        if form > 0.33:
            return glyph.cross(0, half)
        return glyph.word(random.choice(("52", "CB")), 0, 0.8 * half) if form > 0.26 else glyph
    if form < 0.55:
        half = random.uniform(0.3, 0.4)
        glyph.circle(-half, 0.03, True).circle(half, 0.03, True).ends(-half)
        return glyph.line(*arc(-0.08j, half, 185, 355))
    half = _blade(glyph, random)
    return glyph.cross(half, random.uniform(0.09, 0.14))


def disconnector(random: Random) -> Glyph:
    glyph = Glyph("disconnector")
    half = _blade(glyph, random)
    glyph.bar(half, 1j * random.uniform(0.11, 0.17))
    return glyph.circle(half - 0.08, 0.08) if random.random() < 0.25 else glyph


def power_transformer(random: Random) -> Glyph:
    radius = random.uniform(0.38, 0.55)
    apart = radius * random.uniform(0.55, 0.78)
    glyph = Glyph("power_transformer").circle(-apart, radius).circle(apart, radius)
    glyph.ends(-apart - radius)
    if random.random() < 0.15:
        return glyph.circle(1.5j * apart, radius).pin(1j * (1.5 * apart + radius), DOWN)
    if random.random() < 0.5:
        for centre in (-1.2 * apart, 1.2 * apart):
            tips = [centre + polar(0.4 * radius, angle) for angle in (60, 180, 300)]
            if random.random() < 0.5:
                glyph.polygon(*tips)
            else:
                glyph.line(tips[0], centre, tips[1], centre, tips[2])
    return glyph


def generator(random: Random) -> Glyph:
    return _machine("generator", "G", random)


def motor(random: Random) -> Glyph:
    return _machine("motor", "M", random)


def _machine(kind: str, letter: str, random: Random) -> Glyph:
    radius = random.uniform(0.42, 0.62)
    glyph = Glyph(kind).circle(0, radius)
    glyph.pin(-radius, LEFT) if random.random() < 0.7 else glyph.ends(-radius)
    if random.random() < 0.65:
        return glyph.word(letter, 0, radius * random.uniform(0.65, 1))
    return glyph.word(f"{letter}~", 0, 0.65 * radius)


def _blade(glyph: Glyph, random: Random) -> float:
    half = random.uniform(0.3, 0.45)
    glyph.line(-half, -half + polar(2.1 * half, -random.uniform(20, 34))).ends(-half)
    return half
