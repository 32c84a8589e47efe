"""Short pieces that between them use all the notation that unscan reads."""

from tests.support.scores import kern

TWO_VOICES = """**kern
*clefG2
*M4/4
*^
2gg/	4c\\
.	8d\\L
.	8e\\J
4cc/	4cc\\
4ee/	4r
=2	=2
8dd/L	2.f\\
8ee/J	.
4r	.
2b/	.
.	4e\\
=3	=3
4a/	2g\\
4b/	.
2cc/	2e\\
*v	*v
==
*-
"""

HELD_AND_RUNNING = """**kern
*clefG2
*M3/8
*^
8.cc/	16cc\\L
.	16a\\
.	16f\\J
8.a/	16b\\L
.	16g\\
.	16e\\J
*v	*v
=2
4.f
==
*-
"""

ACROSS_STAVES = """!!!RDF**kern: > = above
**kern	**kern
*staff2	*staff1
*clefF4	*clefG2
*M2/4	*M2/4
8C/L	2gg/
8G/	.
8e>\\	.
8g>\\J	.
=2	=2
2C	2cc
==	==
*-	*-
"""

PIECES = {
    "lengths": kern(
        "*clefG2 0c | 1d 2e 4f 8g 16a 32b 64cc 64dd | 2.e 4r 4..f 16g 8.aL 16bJ 8r 16r 32r 32cc "
        "| 0r | 1r 2r 2g",
        signs="*M4/2",
    ),
    "accidentals": kern(
        "*clefG2 4f# 4f# 4fn 4f | 4f# 4g## 4a-- 4a-- | 2a 2b-[ | 2b-] 2b- | 4cc# 4ccn 4c# 4cc",
        signs="*k[f#c#] *M4/4",
    ),
    "clefs": kern(
        "*clefC3 4c 4d *clefF4 4E 4F | *clefC4 2A 2B | 4c *clefG2 4g 2a | *clefGv2 2c 2G "
        "| *clefC1 1e"
    ),
    "chords": kern("*clefG2 4c+4d+4f 4dd+4ee+4gg 2e-+2g+2b- | 1c+1d+1g | 4A+4c+4ccc 2.f+2.g+2.b"),
    "tuplets": kern(
        "*clefG2 12cL 12d 12eJ 6f 6g 6a 20bL 20cc 20dd 20cc 20bJ | 12r 12gL 12aJ "
        "24gL 24a 24b 24cc 24dd 24eeJ 6dd 12cc 4b"
    ),
    "changes": kern(
        "*clefF4 4BB- 4E- 4F | *k[f#c#g#] *M6/8 8C#L 8D 8EJ 4.F# | 2.G# "
        "| *k[] *M2/2 *met(c|) 2C 2F",
        signs="*k[b-e-] *M3/4",
    ),
    "piano": kern(
        "*clefF4 2C+2G . . 8EL . 8GJ 4r | 1r . .",
        "*clefG2 8eeL 8ddJ 4cc 16bL 16a 8gJ 4c+4e | 4r 4g 2cc",
    ),
    "two voices": TWO_VOICES,
    "held and running": HELD_AND_RUNNING,
    "across staves": ACROSS_STAVES,
}

ENDINGS = kern(
    "*clefG2 *>[I,A,A1,A,A2,B] *>I 4c 4d |!|: *>A 4e 4f | *>A1 4g 4a | 4b 4cc |:|! *>A2 4cc 4b "
    "| *>B 2a",
    signs="*M2/4",
)

MARKED = """**kern	**dynam
*clefG2	*
*M4/4	*
4cc'	p
4dd^	.
4ee~	.
4ff^^	.
=2	=2
(4fT	<
4gM	.
4aW	.
4g)	[
=3	=3
2c: 2e: 2g:	ff
2cc;	.
==	==
*-	*-
"""

TREMOLOS = kern("*clefG2 *tremolo 16gL 16b 16g 16b 16g 16b 16g 16bJ 8aL 8a 8a 8aJ *Xtremolo | 1g")
