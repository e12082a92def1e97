"""More languages' words for what a column counts, in English. Columns of places are found without words."""

import re
from functools import cache

from urbpipe.common.text import words

# Words in Latin letters are whole, and have no accents. In other scripts a word's start is enough.
_GLOSSARY = {
    "population": "ludnosc ludnosci obyvatel obyvatelstvo obyvatelov nepesseg lakonepesseg nufus nufusu"
    " penduduk vakiluku vaesto folkmangd befolkning folkemengde folketal inwoners populatia populatie"
    " stanovnistvo stanovnika prebivalci gyventojai rahvaarv abitanti residenti poblacio personas pessoas"
    " personnes personen bevoelkerung einwohnerzahl населен жител человек πληθυσμ سكان جمعیت 人口 인구",
    "total": "ogolem razem celkem spolu osszesen toplam jumlah yhteensa totalt totaal ukupno skupaj kokku"
    " totali ensemble zusammen всего итого всього общо укупно σύνολο مجموع إجمالي جملة 総数 合計 総 总 總"
    " 合计 총 합계",
    "urban": "miasta miasto miastach miejska kentsel sehir perkotaan bandar urbanos urbains stedelijk gradsko"
    " городск міськ градск αστικ حضر شهری 城镇 城鎮 市部 도시",
    "rural": "wies wsi wiejska kirsal koy perdesaan pedesaan rurali rurais ruraux platteland seosko сельск"
    " сільськ αγροτικ ريف روستایی 乡村 农村 鄉村 郡部 농촌",
    "male": "mezczyzni muzi ferfi erkek laki miehet mannen manner maenner maschi varones masculin masculino"
    " мужчин чоловік ذكور 男 남자",
    "female": "kobiety zeny kadin perempuan naiset kvinnor vrouwen frauen femmine feminin femenino feminino"
    " женщин жінк إناث 女 여자",
    "percent": "procent procentach prozent percentuale porcentagem yuzde persen persentase процент"
    " доля відсот نسبة 比重 割合 비율 率",
    "density": "densidad densidade densite densita dichte gestosc плотност 密度 밀도",
    "change": "variacion variacao variation veranderung crecimiento crescimento прирост 増減 增长 증감",
    "households": "hogares domicilios menages haushalte viviendas 世帯 户数 가구",
    "estimated": "estimada estimado estimativa projecao proyeccion prognose численност числ 推計 常住 年末",
    "year": "vuosi aasta godina jahre anos anni ani anul ev годы рік έτος السنة"
    " 연도 시점 調査年 年度 年次 西暦",
    "census": "censo censos recensement zensus sensus censimento перепис",
    "all": "все",
}
_WORDS = {word: english for english, said in _GLOSSARY.items() for word in said.split()}
_PLAIN_LETTERS = str.maketrans("łøđı", "lodi")


def in_english(text: str) -> str:
    """For words as `words` gives them. Those that are not known stay."""
    if not (text := text.translate(_PLAIN_LETTERS)).isascii():
        starts, english = _other_scripts()
        text = starts.sub(lambda found: f" {english[found[1] or found[2]]} ", text)
    return " ".join(_WORDS.get(word, word) for word in text.split())


@cache
def _other_scripts() -> tuple[re.Pattern[str], dict[str, str]]:
    english = {words(word): meaning for word, meaning in _WORDS.items() if not word.isascii()}
    longest_first = sorted(english, key=len, reverse=True)
    spaced = "|".join(word for word in longest_first if word < "\u1100")
    unspaced = "|".join(word for word in longest_first if word >= "\u1100")  # Korean, Chinese and Japanese
    return re.compile(rf"\b(?:ال)?({spaced})\w*|({unspaced})"), english
