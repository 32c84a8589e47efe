"""The Cyrillic letters that look Latin. Recognisers read them as Latin, and context settles it."""

LATIN_TWINS = "ABCEHIKMOPTXaceiopxyËë"
CYRILLIC_TWINS = "АВСЕНІКМОРТХасеіорхуЁё"
ITALIC_TWINS = {"u": "и", "n": "п", "m": "т", "g": "д", "k": "к", "Y": "У"}  # noqa: RUF001
DIGIT_TWINS = {"0": "О", "3": "З", "6": "б"}  # noqa: RUF001
TO_LATIN = str.maketrans(CYRILLIC_TWINS, LATIN_TWINS)
TO_CYRILLIC = str.maketrans(LATIN_TWINS, CYRILLIC_TWINS)
