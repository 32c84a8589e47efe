import pytest

from exporters.quantities import is_quantity, spice_number

VALUES = {
    "R": {
        **{"4k7": "4.7k", "1MΩ": "1Meg", "R47": "0.47", "2.2 K": "2.2k", "470E": "470"},
        **{"10,000Ω": "10000", "1,000,000": "1000000", "22 000 ohms": "22000", "4,7": "4.7"},
        **{"1.5 MEG.": "1.5Meg", "½ meg": "0.5Meg", "2 Megohms": "2Meg", "50 mΩ": "50m"},
        **{"4.7K 1W": "4.7k", "820 1/2W 5%": "820", "250K L": "250k", "1M LOG": "1Meg"},
        **dict.fromkeys(["Rload", "k", "1/2W", "1W", "10 uF", "M1", "47 Kohl", "1 1/2 MEG", "-5"]),
    },
    "C": {
        **{"0,1 µF": "0.1u", "1F": "1", "10uF/16V": "10u", "2n2": "2.2n", "2,200uF": "2200u"},
        **{".05MF": "0.05u", "0.1 MFD": "0.1u", "8 mfd. 450V": "8u", ".1 mf": "0.1u"},
        **{"250 mmf": "250p", "100 µµF": "100p", "50 MMFD": "50p", "4.7mF": "4.7m"},
        **{".01": "0.01u", ".02 400": "0.02u", "104": "100n", "472K": "4.7n", "221": "0.22n"},
        **dict.fromkeys(["100", "47", "4.7", "16V", "40 450", "01 MFD", "10k"]),
    },
    "L": {"47mH": "47m", "2.5 MH": "2.5m", "10 Hy.": "10", "1µ5": "1.5u", "10": None},
    "V": {"-12V": "-12", "3V3": "3.3", "9 volts": "9", "9": "9", "4.2µA": None, "12VAC": None},
    "I": {"5 MA": "5m", "4.2µA": "4.2u"},
}


@pytest.mark.parametrize("letter", VALUES)
def test_written_values_become_spice_numbers_or_nothing(letter):
    assert {value: spice_number(value, letter) for value in VALUES[letter]} == VALUES[letter]


@pytest.mark.parametrize(
    ("note", "numbers"),
    [
        ("ALL CAPACITORS IN MFD", ["47u", "0.1u", "47p"]),
        ("2. Capacitance values are in M.F.D. unless marked", ["47u", "0.1u", "47p"]),
        ("All condensers in mmf", ["47p", None, "47p"]),
        ("Capacitors under 1 in µF, others in pF", ["47p", "0.1u", "47p"]),
        ("Capacitors in nF", ["47n", "0.1n", "47p"]),
        ("Resistors in ohms, sizes in mm", [None, "0.1u", "47p"]),
    ],
)
def test_a_note_gives_bare_numbers_their_unit(note, numbers):
    assert [spice_number(value, "C", [note]) for value in ("47", ".1", "47pF")] == numbers


def test_a_bare_number_may_be_a_value_although_its_unit_is_unknown():
    assert is_quantity("47", "C") and not is_quantity("47V", "C")
