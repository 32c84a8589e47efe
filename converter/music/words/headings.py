"""The title and the composer above the music."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from converter.geometry.boxes import centre_of
from converter.music.words.additions import Additions
from converter.music.words.model import SPACE, TextLine, phrases, without_full_stop
from converter.music.words.staves import PrintedStaff
from converter.music.words.terms import is_instruction, plain
from exporters.model.score import Movement, Score

MIN_CONFIDENCE = 0.6
TITLE_CLEARANCE_SPACES = 3.0
SUBTITLE_CLEARANCE_SPACES = 8.0
LARGE_SPACES = 1.9
LARGE_CAPITALS_SHARE = 0.85  # of that size
MIN_LETTERS = 3  # of a title in small type
MAX_PLAIN_TITLE_WORDS = 7  # a longer line in small type is a remark
MAX_LABEL_CHARACTERS = 4  # so short a text is no title unless it is centred
OFF_CENTRE_PROMINENCE = 0.7  # against a centred line of the same size
MIN_TITLE_LINE_PROMINENCE = 0.9  # of a further line, against the most prominent one
MAX_TITLE_LINE_PITCH = 2.5  # between their baselines, in sizes of the type
# In widths of the system.
MAX_OFF_CENTRE = 0.12
MAX_COMPOSER_INDENT = 0.08
CREDIT = re.compile(
    r"^(?:words (?:and|&) )?(?:musi[ck]a?|musique|composed|tune|melodie)\b"
    r"(?: by| von| de| di)?\W*|^(?:by|von) ",
    re.I,
)
OTHER_CREDIT = re.compile(
    r"\W*(?:arr|words|lyrics|text|paroles|edit|trans|bearb|harm|op\b|\d)", re.I
)
FOOTNOTE = re.compile(r"[*†‡]|.* \S+ \S+ \S+ ?\*$|\(?[\d*a-z]\)|N\.? ?B\b")
REMARK = re.compile(r"[a-z]+ [a-z]")  # in large type, a title that has lost its capital
CATALOGUE = re.compile(r"[\s,.(]*(?:\b(?:Op|OP|BWV|KV?|Hob|WoO)\W*\d|\(?\b\d{4}).*")


def with_titles(score: Score, staves: Sequence[PrintedStaff], additions: Additions) -> Score:
    movements: list[Movement] = []
    for movement in score.movements:
        stave = next((stave for stave in staves if movement.first_bar in stave.bars), None)
        heading = list(_heading(stave, staves, additions)) if stave else []
        title = ""
        if stave:
            title, beside = _title(heading, stave, additions), _margin_title(stave, additions)
            title = title or beside
        if stave and not movements:
            score = replace(score, title=title, composer=_composer(heading, stave, additions))
            clear = stave.staff.top - SUBTITLE_CLEARANCE_SPACES * SPACE
            for phrase in heading:  # dedications, subtitles and page numbers direct nobody
                is_apart = (
                    phrase.baseline < clear or _off_centre(phrase, stave) < MAX_OFF_CENTRE / 3
                )
                if is_apart and not _is_direction(phrase):
                    additions.take(phrase.tokens)
        movements.append(replace(movement, title=title) if movements else movement)
    return replace(score, movements=tuple(movements))


def _heading(
    stave: PrintedStaff, staves: Sequence[PrintedStaff], additions: Additions
) -> Iterator[TextLine]:
    """The phrases between a system and the one before it."""
    own = [other for other in staves if other.page is stave.page]
    higher = [other.staff.bottom for other in own if other.staff.top < stave.staff.top]
    limit = (max(higher) + stave.staff.top) / 2 - 2 * SPACE if higher else -float("inf")
    for _, line in additions.open_lines(own):
        if limit < line.baseline < stave.staff.top:
            yield from (each for each in phrases(line) if each.confidence >= MIN_CONFIDENCE)


def _title(heading: list[TextLine], stave: PrintedStaff, additions: Additions) -> str:
    def prominence(phrase: TextLine) -> float:
        return _size(phrase) * (
            1 if _off_centre(phrase, stave) < MAX_OFF_CENTRE else OFF_CENTRE_PROMINENCE
        )

    options = [
        phrase
        for phrase in heading
        if len(plain(phrase.text)) >= (1 if _size(phrase) > LARGE_SPACES * SPACE else MIN_LETTERS)
        and (len(phrase.tokens) <= MAX_PLAIN_TITLE_WORDS or _size(phrase) > LARGE_SPACES * SPACE)
        and not FOOTNOTE.match(phrase.text)
        and (_size(phrase) > LARGE_SPACES * SPACE or not REMARK.match(phrase.text))
        and phrase.baseline < stave.staff.top - TITLE_CLEARANCE_SPACES * SPACE
        and (
            _off_centre(phrase, stave) < MAX_OFF_CENTRE
            or (
                _is_display(phrase)
                and len(phrase.text) > MAX_LABEL_CHARACTERS
                and not _is_direction(phrase)
            )
        )
    ]
    if not (best := max(options, key=prominence, default=None)):
        return ""
    lines = [
        phrase
        for phrase in options
        if prominence(phrase) > MIN_TITLE_LINE_PROMINENCE * prominence(best)
        and abs(phrase.baseline - best.baseline) < MAX_TITLE_LINE_PITCH * _size(best)
    ]
    additions.take(token for line in lines for token in line.tokens)
    return without_full_stop(" ".join(line.text for line in lines))


def _margin_title(stave: PrintedStaff, additions: Additions) -> str:
    """Old editions indent the first system for it."""
    system, words = stave.system, []
    for line in stave.page.lines:
        before = (token for token in line.tokens if token.box.left < system.left - SPACE)
        phrase = replace(line, tokens=tuple(each for each in before if each not in additions.taken))
        is_beside = system.top - 3 * SPACE < line.baseline < system.bottom + 3 * SPACE
        if phrase.tokens and is_beside and _is_display(phrase):
            additions.take(phrase.tokens)
            is_spaced_out = any(len(token.text) == 1 for token in phrase.tokens[:-1])
            text = plain(phrase.text).upper() if is_spaced_out else phrase.text
            words += [text] * (phrase.confidence >= MIN_CONFIDENCE)
    title = without_full_stop(" ".join(words))
    return title if len(plain(title)) >= MIN_LETTERS else ""


def _composer(heading: list[TextLine], stave: PrintedStaff, additions: Additions) -> str:
    left, right = stave.system.left, stave.system.right
    credits = [
        phrase
        for phrase in heading
        if phrase.box.right > right - MAX_COMPOSER_INDENT * (right - left)
        and phrase.box.left > (left + right) / 2
        and phrase.tokens[0] not in additions.taken
        and not _is_direction(phrase)
        and (len(plain(phrase.text)) > 3 or OTHER_CREDIT.match(phrase.text))
    ]
    additions.take(token for phrase in credits for token in phrase.tokens)
    texts = [phrase.text for phrase in credits]
    named = [text for text in texts if CREDIT.match(text)]
    # "Music by" may stand on a line of its own, above the name.
    for text in (*named, *(text for text in texts if not OTHER_CREDIT.match(text))):
        name = without_full_stop(CATALOGUE.sub("", CREDIT.sub("", text)))
        if name[:1].isupper() and not any(map(str.isdigit, name)):  # a price, or a plate number
            return name
    return ""


def _is_direction(phrase: TextLine) -> bool:
    return is_instruction(phrase.tokens) or any(t.beat or t.framed for t in phrase.tokens)


def _is_display(phrase: TextLine) -> bool:
    """Capitals stand out at a smaller size."""
    return _size(phrase) > LARGE_SPACES * SPACE * (
        LARGE_CAPITALS_SHARE if phrase.text.isupper() else 1
    )


def _size(phrase: TextLine) -> float:
    return min(phrase.baseline, phrase.box.bottom) - phrase.box.top


def _off_centre(phrase: TextLine, stave: PrintedStaff) -> float:
    """A title is centred on the page, and so not on an indented system."""
    left = min(system.left for system in stave.page.systems)
    right = stave.system.right
    return abs(centre_of(phrase.box).real - (left + right) / 2) / (right - left)
