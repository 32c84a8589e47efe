"""The songs, written for this project in LilyPond's notation with absolute pitches.

In a verse, `--` is a hyphen and `__` an extender. A slur or a tie carries one syllable on.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Song:
    title: str
    composer: str
    key: str  # the major key
    metre: str
    voices: tuple[str, ...]  # a melody, or soprano, alto, tenor and bass
    verses: tuple[str, ...]
    chords: str = ""
    tempo: str = ""  # what follows \tempo


SONGS = {
    "hymn-morning": Song(
        "The Morning Climbs the Eastern Hill",
        "Anonymous",
        "g",
        "4/4",
        (
            "d'4 | g'4 g' a' b' | c'' b' a' b' | d'' c''8( b') a'4 g' | a'2. a'4 |"
            "b' d'' c'' b' | a'4. g'8 fis'4 d' | e' g' a' fis' | g'2. b'4 |"
            "d'' d'' e'' d'' | c'' b' a' a' | b' cis'' d'' cis'' | d''2. d''4 |"
            "b' g' c'' b' | a'8( b') c''4 b' e' | d' g' g' fis' | g'2.",
            "b4 | d'4 e' fis' g' | g' g' fis' g' | g' e' fis' e' | fis'2. fis'4 |"
            "g' g' e'8( fis') g'4 | e'4. e'8 d'4 d' | c' d' e' d' | d'2. g'4 |"
            "g' g' g' g' | e'8( fis') g'4 fis' fis' | g' g' fis' e' | fis'2. fis'4 |"
            "g' e' e' d' | e' fis' g' c' | b d' d' d' | d'2.",
            "g4 | b4 b d' d' | e' d' d' d' | d' c' d' b | d'2. d'4 |"
            "d' b c' d' | c'4. b8 a4 g | g g c' a | b2. d'4 |"
            "b b c' b | c' d' d' d' | d' a a a | a2. a4 |"
            "g b g g | c' a g g | g b a a8( c') | b2.",
            "g,4 | g4 e d g | c g, d g | b, c d e | d2. d4 |"
            "g g, a, b, | c4. cis8 d4 b, | c b, a, d | g,2. g4 |"
            "g g c g | a g d d | g e d a, | d2. d4 |"
            "e e c g, | c d e c | d d d d | g,2.",
        ),
        (
            "The morn -- ing climbs the east -- ern hill and wakes the sleep -- ing corn; the "
            "riv -- er turns the qui -- et mill, an -- oth -- er day is born. Then lift your eyes "
            "and lift your voice, let ev -- 'ry win -- dow ring, for field and for -- est now "
            "re -- joice, and we with them will sing.",
            "When noon lies heav -- y on the road and wea -- ry feet are slow, a neigh -- bor "
            "comes to share the load as far as we may go. No kind -- ly word is said in vain, no "
            "cup of wa -- ter lost; the bar -- ren ground re -- mem -- bers rain be -- yond the "
            "win -- ter frost.",
            "And when the shad -- ows gath -- er round, and lamps are lit at home, may peace in "
            "ev -- 'ry house be found, and rest for all who roam. O keep us through the si -- lent "
            "night, what -- ev -- er storms may blow, un -- til we see the grow -- ing light, and "
            "out to la -- bor go.",
        ),
    ),
    "hymn-harbour": Song(
        "Harbour of the Restless",
        "Traditional",
        "ees",
        "3/4",
        (
            "g'2 aes'4 | bes'2 ees''4 | d''2 c''4 |"
            "bes'2. | aes'2 g'4 | f'4( g') aes' | g'2.( | f'2.) |"
            "g'2 aes'4 | bes'2 g'4 | c''2 d''4 |"
            "ees''2. | d''4.( c''8) bes'4 | c''2 a'4 | bes'2.~ | bes'2. |"
            "bes'2 aes'4 | g'2 ees'4 | aes'2 bes'4 |"
            "c''2. | bes'4( ees'') aes' | g'2 f'4 | ees'2.~ | ees'2.",
            "ees'2 ees'4 | ees'2 g'4 | f'2 ees'4 |"
            "d'2. | c'4( d') ees' | c'2 f'4 | ees'2.( | d'2.) |"
            "ees'2 d'4 | ees'2 ees'4 | ees'2 f'4 | g'2. | f'2 f'4 | g'2 f'4 | f'2.~ | f'2. |"
            "f'2 d'4 | ees'2 ees'4 | ees'2 e'4 | f'2. | ees'2 f'4 | ees'2 d'4 | bes2.~ | bes2.",
            "bes2 c'4 | bes2 bes4 | bes2 a4 | bes2. | aes2 bes4 | aes2 c'4 | bes2.~ | bes2. |"
            "bes2 bes4 | bes2 bes4 | aes2 aes4 |"
            "bes2. | bes4.( a8) bes4 | ees'2 c'4 | d'2.~ | d'2. |"
            "d'2 bes4 | bes2 g4 | c'2 g4 | aes2. | g2 c'4 | bes2 aes4 | g2.~ | g2.",
            "ees2 aes,4 | g,2 ees4 | f2 f4 | bes,2. | f2 ees4 | aes,2 f,4 | bes,2.~ | bes,2. |"
            "ees2 f4 | g2 ees4 | aes2 f4 | ees2. | bes,2 d4 | ees2 f4 | bes,2.~ | bes,2. |"
            "bes,2 bes,4 | ees2 des4 | c2 c4 | f2. | g,2 aes,4 | bes,2 bes,4 | ees2.~ | ees2.",
        ),
        (
            "Har -- bour of the rest -- less heart, an -- chor in the tide, __ though the "
            "fail -- ing stars de -- part, still with us a -- bide. __ Bring the scat -- tered "
            "boats to shore, safe for ev -- er -- more. __",
            "Shep -- herd of the moun -- tain fold, watch -- ing through the snow, __ guard the "
            "young and lead the old where the pas -- tures grow. __ Call each wan -- d'rer by his "
            "name, bear the weak and lame. __",
            "Build -- er of the cit -- y wall, keep -- er of the gate, __ o -- pen wide to great "
            "and small, ear -- ly come or late. __ Spread the ta -- ble, break the bread, let the "
            "poor be fed. __",
            "Giv -- er of the fi -- nal rest, when our work is done, __ take the least and make it "
            "best, join the man -- y, one. __ Glo -- ry, hon -- our, thanks and praise fill our "
            "end -- less days. __",
        ),
    ),
    "hymn-abend": Song(
        "Der Abend legt sich auf das Land",
        "Volksweise",
        "d",
        "4/4",
        (
            "fis'4 | a'4. a'8 b'4 a' | g' fis' e' a' | d''4. cis''8 b'4 gis' | a'2 r4 a'4 |"
            "b'4. b'8 a'4 d'' | g'8( a') b'4 a' fis' | g'4. fis'8 e'4 e' | d'2 r4 e'4 |"
            "e'8( fis') g'4 fis' a' | b' cis'' d'' b' | a'4. g'8 fis'4 e' | d'2.",
            "d'4 | fis'4. fis'8 g'4 fis' | e' d' cis' e' | fis'4. e'8 fis'4 e' | e'2 r4 fis'4 |"
            "g'4. g'8 fis'4 fis' | e' d' d' d' | e'4. d'8 d'4 cis' | a2 r4 cis'4 |"
            "cis'8( d') e'4 d' d' | d' g' fis' g' | fis'4. e'8 d'4 cis' | a2.",
            "a4 | d'4. d'8 d'4 d' | a a a a | a4. a8 d'4 b | cis'2 r4 d'4 |"
            "d'4. d'8 d'4 b | b g fis a | b4. a8 a4 g | fis2 r4 a4 |"
            "a a a a | g a a d' | d'4. b8 a4 g | fis2.",
            "d4 | d4. d8 g4 d | cis d a, cis | d4. a,8 d4 e | a,2 r4 d4 |"
            "g4. g8 d4 b, | e g, d d | g,4. d8 a,4 a, | d2 r4 a,4 |"
            "a, cis d fis | g e d g, | d4. g,8 a,4 a, | d2.",
        ),
        (
            "Der A -- bend legt sich auf das Land, die Vö -- gel wer -- den still; wir ge -- ben "
            "nun aus mü -- der Hand, was nicht ge -- lin -- gen will. Be -- hü -- te uns in "
            "die -- ser Nacht, bis früh der Tag er -- wacht.",
            "Die Ster -- ne zie -- hen ih -- re Bahn hoch ü -- ber Dach und Feld; was wir an "
            "Gu -- tem heut ge -- tan, das blei -- be in der Welt. Ver -- gib, wo un -- ser Wort "
            "zu hart, und schenk uns sanf -- te Art.",
        ),
    ),
    "lead-ferry": Song(
        "Last Ferry Home",
        "Traditional",
        "f",
        "4/4",
        (
            "r4 c'8 d' f'4 a'8 a' | g'4.( f'8) d'2 | r4 d'8 f' g'4 bes'8 bes' | a'2 g' |"
            "r4 a'8 bes' c''4 a'8 c'' | d''4 c''8 bes' a'4 f' | g'4( a'8 g') e'2 | f'1 |"
            "d''4 d''8 d'' d''4 c''8 bes' | c''4 a' f'2 | b'8 b' b' b'~ b'4 a'8 g' | c''2. r4 |"
            "r4 c'8 d' f'4 a'8 bes' | c''4. ees''8 d''4 bes' | a'2 g'4. f'8 | f'1",
        ),
        (
            "There's a light on the wa -- ter, there's a bell in the har -- bor, and the gulls "
            "have gone qui -- et a -- long the emp -- ty pier. Car -- ry me o -- ver the riv -- er "
            "now, car -- ry me o -- ver the foam; I have paid for my tick -- et on the last "
            "fer -- ry home.",
            "I was young when I left you with a song and a suit -- case, and I thought that the "
            "cit -- y would keep me for a year. No -- bod -- y told me the win -- ter's long, "
            "no -- bod -- y told me to roam; so I'll stand by the rail -- ing on the last "
            "fer -- ry home.",
        ),
        "f1 | bes1 | g1:m7 | c2:sus4 c2:7 | f2 f2/a | d1:m | g2:m7 c2:7 | f1 |"
        "bes1 | a2:m d2:m7 | g1:7 | c2 c2:7/e | f1 | f2:7 bes2 | f2/c c2:7 | f1",
        '"Moderately" 4 = 96',
    ),
    "lead-umbrella": Song(
        "Under One Umbrella",
        "Anonymous",
        "ees",
        "4/4",
        (
            "g'4. bes'8 d''4 c'' | bes'2 g'4 e' | f'4. aes'8 c''4 bes' | aes'2. r4 |"
            "g'8 aes' bes' c'' des''4 bes' | c''2 aes'4 f' | ges'4. aes'8 ces''4 aes' | g'2. r4 |"
            "c''4 c''8 c'' ees''4 c'' | b'2 g' | a'4 a'8 bes' c''4 ees'' | d''2( bes'4) r |"
            "g'4. bes'8 ees''4 d'' | c''2 a'4 fis' | aes'4 c'' bes' d' | ees'1",
        ),
        (
            "Rain on Mon -- day, rain a -- gain all through Tues -- day night, pud -- dles on the "
            "av -- e -- nue now catch ev -- 'ry yel -- low "
            "light. Let all the oth -- ers hur -- ry, "
            "why should we run at all? __ Un -- der one um -- brel -- la we sit and watch it fall.",
        ),
        "ees1:maj7 | g2:m7.5- c2:7 | f1:m7 | bes2:9 bes2:7 | bes2:m7 ees2:7 | aes1:maj7 |"
        "aes2:m6 des2:9 | ees1:6 | c1:m | g2:aug g2:7 | f1:7 | f2:m7 bes2:7.9- |"
        "ees2 ees2/g | c2:m7 fis2:dim7 | f2:m9 bes2:7 | ees1:6",
        '"Medium swing" 4 = 132',
    ),
    "lead-orchard": Song(
        "The Orchard Gate",
        "Folk song",
        "a",
        "6/8",
        (
            "e'8 | a'4 a'8 cis''4 b'8 | a'4 fis'8 e'4 e'8 | fis'4 a'8 d''4 cis''8 | b'4.~ b'4 e'8 |"
            "a'4 b'8 cis''4 e''8 | d''8( cis'') b' a'4 fis'8 |"
            "e'4 a'8 b'4 gis'8 | a'4.~ a'4 cis''8 |"
            "e''4 e''8 eis''4 cis''8 | fis''4 cis''8 a'4 a'8 |"
            "b'4 cis''8 dis''4 b'8 | e''4.~ e''4 d''8 |"
            "cis''4 a'8 g'4 a'8 | fis'4 a'8 d''4 b'8 | a'4 cis''8 b'4 gis'8 | a'4.~ a'4",
        ),
        (
            "As I went down the or -- chard lane one ear -- ly day in May, __ I met a maid with "
            "ap -- ple bloom who would not let me stay. __ So swing the gate and ring the bell, "
            "the sum -- mer will not wait; __ I left my heart a year a -- go be -- side the "
            "or -- chard gate. __",
            "The branch -- es bent with Au -- gust fruit, "
            "the wasps were in the pears, __ I brought "
            "a lad -- der and a pail and quite for -- got my cares. __ So fill the cart and press "
            "the juice, the eve -- ning's grow -- ing late; __ she gave me half a gold -- en plum "
            "a -- cross the or -- chard gate. __",
            "Now snow is ly -- ing on the wall and all the boughs are bare, __ but two can sit "
            "be -- side a fire with just a sin -- gle chair. __ So bar the door and trim the lamp, "
            "and bless our hap -- py fate; __ our chil -- dren's chil -- dren soon will climb "
            "up -- on the or -- chard gate. __",
        ),
        "s8 | a4. a4./cis | d4. a4. | b2.:m7 | e4.:sus4 e4. | a4. cis4.:m | d4. dis4.:dim |"
        "a4./e e4.:7 | a2. | a4. cis4.:7 | fis2.:m | b2.:7 | e4. e4./gis |"
        "a4. a4.:7 | d4. b4.:m | fis4.:m7 e4.:7 | a4. s4",
        "4. = 72",
    ),
}
