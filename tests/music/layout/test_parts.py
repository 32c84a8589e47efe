from converter.music.layout import Barline, Group, Staff, System
from converter.music.parts import StaffStart, assign_parts
from converter.music.words.instruments import player_of
from exporters.model.score import PartGroup


def plan(*systems):
    """Clef letters, with braces and brackets around them: "G{GF}". Angle brackets only bar."""
    built, clefs = [], []
    for text in systems:
        letters, groups, opened, barred = [], [], [], set()
        for sign in text:
            if sign in "{[<":
                opened.append(len(letters))
            elif sign in "}]>":
                first, last = opened.pop(), len(letters) - 1
                barred |= set(range(first, last))
                groups += [Group("brace" if sign == "}" else "bracket", first, last)] * (
                    sign != ">"
                )
            else:
                letters.append(None if sign == "?" else sign)
        staves = tuple(Staff(100 * index, 10, 0, 500) for index in range(len(letters)))
        through = tuple(gap in barred for gap in range(len(letters) - 1))
        built.append(System(staves, (Barline((500,) * len(staves)),), tuple(groups), through))
        clefs.append([StaffStart(letter) for letter in letters])
    return assign_parts(built, clefs)


def parts_of(slots):
    return [part for part, _ in slots]


def test_piano_introduction_without_the_voice():
    song = plan("{GF}", "G{GF}", "{GG}", "G")
    assert song.staves == (1, 2)
    assert [parts_of(slots) for slots in song.slots] == [[1, 1], [0, 1, 1], [1, 1], [0]]
    assert song.slots[0] == ((1, 0), (1, 1))


def test_clefs_tell_which_staves_of_a_quartet_are_left():
    quartet = plan("[GGCF]", "[GCF]", "[CF]", "[GGF]")
    assert quartet.staves == (1, 1, 1, 1)
    assert [parts_of(slots) for slots in quartet.slots[1:]] == [[0, 2, 3], [2, 3], [0, 1, 3]]
    assert quartet.groups == (PartGroup(0, 3),)


def test_brackets_tell_winds_from_strings():
    orchestra = plan("[GGF][GGCF]{GF}", "[GGCF]", "[GGF]{GF}")
    assert [parts_of(slots) for slots in orchestra.slots[1:]] == [[3, 4, 5, 6], [0, 1, 2, 7, 7]]
    assert orchestra.groups == (PartGroup(0, 2), PartGroup(3, 6))


def test_missed_brace_and_changed_clefs_add_no_part():
    assert plan("{GF}", "{GF}", "FG", "??", "{FF}").staves == (2,)


def test_pair_barred_together_is_one_part_though_its_brace_is_cut_off():
    assert plan("G<GF>").staves == (1, 2)
    assert plan("<GGCF>").staves == (1, 1, 1, 1)


def test_brace_inside_a_bracket_joins_players():
    assert plan("[{GG}CF]").staves == (1, 1, 1, 1)


def test_organ():
    assert plan("{GFF}", "{GF}").staves == (3,)


def test_no_systems():
    assert plan().staves == ()


def seated(first, later):
    """Staves alike in a bracket, with these names."""
    systems, starts = [], []
    for names in first, later:
        staves = tuple(Staff(100 * index, 10, 0, 500) for index in range(len(names)))
        bracket = Group("bracket", 0, len(names) - 1)
        systems.append(System(staves, (Barline((500,) * len(staves)),), (bracket,)))
        starts.append([StaffStart("G", 0, *player_of(name)) for name in names])
    return parts_of(assign_parts(systems, starts).slots[1])


def test_a_name_that_is_no_known_instrument_is_followed_by_its_initial():
    assert seated(["Rebec", "Shawm", "Crumhorn", "Gemshorn"], ["Sh.", "Gem."]) == [1, 3]


def test_players_are_seated_by_their_numbers_where_the_first_names_are_cut_off():
    assert seated([""] * 4, ["Hn. 2", "Hn. 3"]) == [1, 2]
    assert seated([""] * 5, ["Fl. 1", "Ob. 1"]) == [0, 3]


def test_a_player_whom_the_fullest_system_leaves_out_gets_a_part():
    assert seated(["Flute", "Horn", "Violin"], ["Ob.", "Cl.", "Vln."]) == [1, 2, 4]


def test_an_abbreviation_that_looks_like_another_name_adds_no_part():
    assert seated(["Flute", "Bassoon", "Cornet"], ["Fl.", "Bass.", "Cor."]) == [0, 1, 2]
