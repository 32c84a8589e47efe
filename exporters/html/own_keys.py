"""Verovio gives every staff the first part's changes of key. This gives each part its own."""

from typing import Any

from lxml import etree

from exporters.html.signs import own_key
from exporters.model.score import Score

MEI = "{http://www.music-encoding.org/ns/mei}"
XML_ID = "{http://www.w3.org/XML/1998/namespace}id"


def key_signature(key: int) -> str:
    """As MEI spells it."""
    return f"{abs(key)}{'s' * (key > 0)}{'f' * (key < 0)}"


def restore_own_keys(toolkit: Any, score: Score, first_bar: int) -> None:
    """Mend the score that the toolkit has just loaded, whose bars' ids count from `first_bar`."""
    by_staff = [(part.measures, staff) for part in score.parts for staff in range(part.staves)]
    changes = {
        f"bar-{first_bar + index}": keys
        for index in range(1, len(score.bars))
        if len(set(keys := [own_key(own[index], staff) for own, staff in by_staff])) > 1
    }
    if not changes:
        return
    mei = etree.fromstring(toolkit.getMEI().encode(), etree.XMLParser(huge_tree=True))
    last = None
    for item in list(mei.find(f".//{MEI}section").iter(f"{MEI}scoreDef", f"{MEI}measure")):
        if new_keys := changes.get(item.get(XML_ID)):
            if last is None or last.tag == item.tag:
                item.addprevious(last := etree.Element(f"{MEI}scoreDef"))
            _define(last, new_keys)
        last = item
    toolkit.loadData(etree.tostring(mei, encoding="unicode"))


def _define(definition: Any, keys: list[int | None]) -> None:
    etree.strip_elements(definition, f"{MEI}keySig")
    group = etree.SubElement(definition, f"{MEI}staffGrp")
    for staff, key in enumerate(keys, start=1):
        if key is not None:
            own = etree.SubElement(group, f"{MEI}staffDef", n=str(staff))
            etree.SubElement(own, f"{MEI}keySig", sig=key_signature(key))
