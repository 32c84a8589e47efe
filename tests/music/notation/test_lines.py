"""Slurs that the detector sees only in part, and marks that stand between two staves."""

import numpy as np
import pytest

from converter.music.layout import Barline, Group, Staff, System
from converter.music.notation.curves import Bow, bridged
from converter.music.notation.marks import dynamics_staff
from converter.music.notation.scene import Scene

XS = np.arange(20, 620)
SLUR = XS + 1j * (20 + 40 * ((XS - 320) / 300) ** 2)


@pytest.mark.parametrize(("inked", "count"), [(SLUR, 1), (np.r_[SLUR[:230], SLUR[-230:]], 2)])
def test_the_halves_of_a_long_slur_are_joined_only_along_ink(inked, count):
    gray = np.full((90, 640), 255, np.uint8)
    gray[np.rint(inked.imag).astype(int), inked.real.astype(int)] = 0
    curves = bridged([Bow(SLUR[:200]), Bow(SLUR[-200:])], gray)
    assert len(curves) == count
    assert (curves[0].start, curves[-1].end) == (SLUR[0], SLUR[-1])


@pytest.mark.parametrize(("is_barred", "wanted"), [(True, (0, "below")), (False, (1, "above"))])
def test_a_low_dynamic_is_the_upper_players_but_the_lower_singers(is_barred, wanted):
    staves = Staff(100, 10, 0, 900), Staff(220, 10, 0, 900)
    system = System(staves, (Barline((900, 900)),), (Group("bracket", 0, 1),), (is_barred,))
    assert dynamics_staff(Scene(system, (), (), {}, np.zeros((1, 1), np.uint8)), 202) == wanted
