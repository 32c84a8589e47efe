"""The characters that the recogniser of scores knows.

A flat is learnt as b, and a sharp as #. Cyrillic letters that look like Latin ones are learnt as
those. A stroke through a figure is a backslash after it.
"""

import string

ACCENTED = "àáâãäåçèéêëìíîïñòóôõöøùúûüýčďěňřšťžůąćđęłńśźżőűæœ"
CYRILLIC = "бгджзийлпуфцчшщъыьэюяєѣвкмнт"
CHARACTERS = (
    *string.digits,
    *string.ascii_letters,
    *ACCENTED,
    *"ÀÁÄÅÇÈÉÖÜČŘŠŽĆĐŁŚŻß",
    *CYRILLIC.replace("у", ""),  # noqa: RUF001
    *CYRILLIC[:-5].upper(),
    *".,:;!?'\"()[]/-+=#*&°△♮\\",
    " ",
)
