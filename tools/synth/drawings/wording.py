"""What drawings say. Only the look of it matters here, so many words are made up."""

# ruff: noqa: SIM905

from string import ascii_lowercase, ascii_uppercase, digits

from tools.synth.drawings.chance import Chance

# Parts a stacked fraction: "3" + STACK + "4". As a word of its own, or straight after one.
STACK = "\N{FRACTION SLASH}"
WORDS = (
    "the of to and in at on all see for with is be a no not by as detail section view scale "
    "note holes places drill dia ref typ max min thru steel plate bolt finish radius equal "
    "spaces wall floor room hall kitchen door office street level plan lift power input output "
    "signal ground control unit assembly drawn checked date sheet title material type fig line "
    "fill will it if I II III Küche Büro Flur Straße entrée salle séjour W.C. opening quantity "
    "approved supply"
).split()
LATIN = ("bcdfghklllmnnprrsssttvwjqxz", "aaeeeiioouy")
CYRILLIC = ("бвгджзклмннпррссттфхцчшщ", "ааееииоуыяю")
NUMBER_FORMS = (
    "# ## ## ### ### #### ##### .### .### .## #.### #.### #.## #.## ##.## #.# 0.# #,## ##,# 1# "
    "1## 1.1# 1#1 #0 #00 #000 .00# Ø## Ø#.# R# R## R.## M#x#.# ##° #x45° ##±0.# ±.00# +0.0# "
    '-0.0# (##) #" ##" #\'-#" ##\'-0" #/#" #-#/## #_#|#" #|# #|1#" #\'-#_#|#" #_#|# ##.##_m² +#.## '
    "# # 1# #'-#\" ##'-##\" #'-#\" #### #/x "
    ".###_DIA #.###_REF ##°##'##\" 1:## #_-_## ###_###"
).split()
NAME_FORMS = (
    "@# @# @## @@# R# R## C# C## L# Q# V# D# U#@ @@### ##K #.#k ###Ω ##µF .0## #.#_MEG +##V -#V "
    "GND @-@ @@@ @@@@## @##@ ##@@# #N#### ##-### @/@ ###pF #W No.# @.@. 0V "
    "@#:# @#.# @1 @@1 @#0# @#/# @@=#"
).split()


def filled_in(chance: Chance, form: str) -> str:
    choices = {"#": digits, "@": ascii_uppercase, "_": " ", "|": STACK}
    return "".join(chance.choice(choices.get(each, each)) for each in form)


def number(chance: Chance) -> str:
    return filled_in(chance, chance.choice(NUMBER_FORMS))


def name(chance: Chance) -> str:
    return filled_in(chance, chance.choice(NAME_FORMS))


def character(chance: Chance) -> str:
    return chance.choice(chance.choice((digits[1:], digits, ascii_uppercase, ascii_lowercase)))


def tag(chance: Chance) -> str:
    """What fits in a balloon."""
    return filled_in(chance, chance.choice(("#", "##", "##", "###", "@", "@#", "1#")))


def phrase(chance: Chance, words: int, is_cyrillic: bool) -> str:
    return " ".join(_word(chance, is_cyrillic) for _ in range(words))


def _word(chance: Chance, is_cyrillic: bool) -> str:
    if chance.odds(0.14):
        return chance.choice((number, number, name))(chance)
    if is_cyrillic or chance.odds(0.4):
        letters, first = CYRILLIC if is_cyrillic else LATIN, chance.randint(0, 1)
        word = "".join(chance.choice(letters[(first + n) % 2]) for n in range(chance.randint(2, 9)))
    else:
        word = chance.choice("--_/").join(chance.choices(WORDS, k=1 + chance.odds(0.1)))
    word = word.capitalize() if chance.odds(0.25) else word
    return chance.choice(
        ("{}",) * 24 + ("{}.", "{}.", "{},", "{}:", "({})", "{} -", "{} =", "{}()")
    ).format(word)
