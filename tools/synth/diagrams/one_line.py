"""One-line power diagrams: busbars, and feeders with a few symbols each."""

from random import Random

from tools.synth.diagrams import fittings, marks, passives, power
from tools.synth.diagrams.diagram import Diagram
from tools.synth.diagrams.glyph import Glyph, Pose, polar
from tools.synth.diagrams.labels import label_for

SIZE = 46 + 32j  # modules: an A4 sheet at 6 mm to the module
FEEDER_PITCH = 4.6
IN_LINE = (
    power.breaker,
    power.disconnector,
    power.power_transformer,
    passives.fuse,
    passives.inductor,
    passives.capacitor,
    fittings.jumper,
)
AT_END = (power.generator, power.motor, marks.ground)


def house_style(random: Random) -> list[Glyph]:
    """One form of each of ten symbols, as one drawing office would keep to."""
    glyphs = [make(random) for make in IN_LINE + AT_END]
    for glyph in glyphs:
        glyph.trimmings.clear()
    return glyphs


def one_line_diagram(style: list[Glyph], random: Random, varied: bool = True) -> Diagram:
    """If `varied`, symbols are from 0.7 to 1.5 times their size, and some feeders slant."""
    diagram = Diagram(SIZE)
    in_line, at_end = style[: len(IN_LINE)], style[len(IN_LINE) :]
    middle = SIZE.imag / 2
    diagram.wire(2 + 1j * middle, SIZE.real - 2 + 1j * middle, weight=4)
    for feeder in range(1, int(SIZE.real / FEEDER_PITCH)):
        for side in (1j, -1j):
            at, way = complex(feeder * FEEDER_PITCH + side.imag * 0.4, middle), side
            diagram.dot(at, 0.16)
            chosen = [*random.sample(in_line, 3), random.choice(at_end)]
            for place, glyph in enumerate(chosen):
                if place == len(chosen) - 1 and varied:
                    diagram.wire(at, at := at + 0.8 * side)
                    way = side * polar(1, random.choice((0, 0, 90, -90, 45, -30)))
                lead = random.uniform(0.5, 1.2) if way != side else random.uniform(0.7, 1.3)
                diagram.wire(at, at := at + lead * way)
                at = _hang(diagram, glyph, at, way, random, varied)
    return diagram


def _hang(
    diagram: Diagram, glyph: Glyph, at: complex, way: complex, random: Random, varied: bool
) -> complex:
    """Place a symbol at the end of a wire, and return where the wire goes on."""
    near, *others = glyph.pins[:2][:: random.choice((1, -1))]
    mirrored, size = varied and random.random() < 0.5, random.uniform(0.7, 1.5) if varied else 1
    pose = Pose(-size * way / Pose(1, mirrored).step(near.outward), mirrored)
    shift = at - pose.step(near.at)
    diagram.place(glyph, shift, pose.factor, mirrored)
    box = diagram.glyphs[-1].box
    for line, text in enumerate(label_for(glyph.kind, random)):
        if abs(way.real) < 0.1:
            middle = complex(box.right + 0.25 + 0.16 * len(text), (box.top + box.bottom) / 2)
            diagram.write(text, middle + 0.6j * (line - 0.5), 0.36)
    return pose.step(others[0].at) + shift if others else at
