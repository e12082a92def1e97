"""The units that a title, header or cell speaks of."""

import re
from collections.abc import Iterable

from urbpipe.scenario.layout_keys import Unit

# "Cities of over 1 million" and "per thousand" are not units.
_NOT_A_UNIT = re.compile(
    r"\b(per|over|above|under|than|least|one|a|half|hundred|of|\d[\d.,]*(?<!\d{4}))"
    r" (thousand|million|1[ ,.]?000|тыс|млн|tys|mln)\b|million[- ]plus|(?<!in )(?<!\()ten thousand"
    r"|10?[ ,.]?000(\+| (inhabitants |people |persons )?(or|and) (more|over|above))"
    r"|thousand (oaks|palms|islands)|[\d十][百千]?[万千]人?|[万千]人(以上|当|あ)|每[万千]人"
)
# A unit's words are struck out before the next is looked for.
_SAID: dict[Unit, str] = {
    "ten_thousands": r"(\bin |\(|^(units?: ?)?)(ten thousands?|10[ ,]?000(?= ?(persons|people|\)|$)))"
    r"|(?<![百千])[万萬]人|[(（:：] ?[万萬](?!\w)|만 ?명",
    "lakhs": r"(\bin |\(|^)la(kh|c)s?(?! and| or)\b",
    "crores": r"(\bin |\(|^)crores?\b|千万人",
    100.0: r"(\bin |\()hundreds(?! of)",
    1e9: r"(\bin |\()billions?",
    "thousands": r"\b(thousands?|thous|ths|milliers|en miles|miles de|milhares|mil (pessoas|hab\w*)"
    r"|tausend|tsd|migliaia|тыс|тысяч\w*|тис|tys|tysiącach|tisících|ezer fő|tuhatta|tusental"
    r"|tisućama|hiljadama|tūkst|duizend\w*|ribu|nghìn|bin kişi|mii persoane|χιλιάδες|بالألف)\b"
    r"|\((miles|mil|bin|mii|tis\.|k)\)|\bpop\w* ?( k|1000s?)$|千人|천 ?명"
    r"|(?<![\d,.])(?<!\d )['’‘`]?000['’]?s?\b|(\(|\b(in|en|x|units?:) ?|× ?|^)1[ ,.']?000s?\b(?![ ,.']\d)",
    "millions": r"\b(millions?|millones|milh[oõ]es|millionen|milioni|mio|mln|млн|juta|milyon)\b"
    r"|\(mn?\)|百[万萬]",
}
DOUBTFUL = re.compile(r"\bpop\w*[ _]mil$", re.IGNORECASE)  # thousands in Spanish, and millions in English


def units_in(texts: Iterable[str]) -> list[Unit]:
    spaced = (re.sub(r"_|(?<=[a-z])(?=[A-Z][a-z])", " ", text).lower() for text in texts)
    said, found = _NOT_A_UNIT.sub("", "\n".join(spaced)), []
    for unit, pattern in _SAID.items() if said else ():
        said, times = re.subn(pattern, " ", said, flags=re.MULTILINE)
        found += [unit] * bool(times)
    return found
