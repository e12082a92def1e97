"""What headers mean: the usual words for places, times and measures, in the commonest languages."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

from urbpipe.common.text import words
from urbpipe.sources.cells.glossary import in_english
from urbpipe.sources.cells.numbers import FOOTNOTE

# Kinds of place. Of two columns that divide the rows equally finely, the earlier is the area.
LEVELS = {
    "area": "area|areas|geo|geography|geographic( area)?|ref area|reference area|geopolitical entity"
    "|territory|location|loc|entity|gebiet|geographique|codgeo|libgeo",
    "city": "city|cities|town|towns|urban agglomeration|agglomeration|urban area|urban cent(re|er)|place"
    "|settlement|locality|village|(city|town) (or )?(town|urban agglomeration)|capital city|ville|ciudad"
    "|cidade|stadt|localidad|localite",
    "municipality": "municipality|municipio|commune|comuna|comune|gemeinde|gemeente|ward|parish|adm(in)? ?3",
    "district": "district|county|cty|department|departement|departamento|distrito|kreis|lga"
    "|local government area|adm(in)? ?2",
    "state": "state|st|state ut|province( territory)?|provincias?|estado|uf|governorate|prefecture|oblast"
    "|canton|bundesland|entidad|unidade da federacao|(.* )?state union territory|adm(in)? ?1",
    "country": r"country|countries|nation|economy|pays|pais|(.* )?country (or |and )?(area|territory)"
    "|country or dependency|adm(in)? ?0|table",
    "intermediate": "intermediate region",
    "subregion": "sub ?region|geo sub ?region",
    "region": "region|regions|regio( s)?|regiao|regione|parent|major area|geo region",
    "continent": "continent",
    "global": "global",
    "group": "(income |development )?group|income level|sdg region",
}
DIVISIONS = ("state", "region", "district", "municipality")
_CODE, _NAME = (
    re.compile(rf"^({said})( of| de| do)?( |$)| ({said})$")
    for said in (
        "code|codes|id|no|number|fips|pcode|cod|codigo|key",
        "name|names|label|libelle|nom|nome|nombre",
    )
)
# Codes that say what they are the code of. The first is the one that the UN's files share.
_COUNTRY_CODES = {
    "m49": "m49|m 49|un|iso ?n ?3|iso numeric|numeric",
    "iso3": "iso( 3166)?( 1)?( alpha| a)? ?3?c?|alpha ?3|cca ?3|wb",
    "iso2": "iso( 3166)?( 1)?( alpha| a)? ?2c?|alpha ?2",
}
_YEAR = (
    r"(census |reference |ref |calendar )?(years?|yr)( s)?|time|time period|period|census"
    "|ano|anio|annee|an|jahr|anno|jaar|ar|rok|tahun|yil|год|年|年份|periodo|perioden?|zeit"
)
_DATE = r"(census |reference |ref |observation )?date( of census)?|fecha|datum|stichtag"
_OTHER_ROLES = {
    "year": _YEAR,
    "date": _DATE,
    "driver": "drivers?|driver name",
    "growth": "growth|growth rate|annual growth|rate|change",
    "level": "levels?",
    "indicator": "(indicator|series|variable|measure|element|item)( name)?"
    "|residence|urban rural|tru|indic (de|ur)",
    "unit": "units?( of measure| name| mult| multiplier)?|scalar factor|scale|magnitude|multiplier",
    "type": "(location |loc )?type( name)?",
    "aside": r"index|variant|scenario|sex|gender|age|age group|(foot)?notes?|source|status|flags?|comments?"
    "|remarks?|method|rank|freq|record type|reliability|(indicator|series|time) code",
}


def _any_of(patterns: Mapping[str, str], before: str = "", after: str = "") -> re.Pattern[str]:
    named = "|".join(f"(?P<{name}>{pattern})" for name, pattern in patterns.items())
    return re.compile(f"{before}(?:{named}){after}")


def _which(patterns: re.Pattern[str], text: str) -> str | None:
    found = patterns.fullmatch(text)
    return next(name for name, said in found.groupdict().items() if said) if found else None


def _word_set(text: str) -> frozenset[str]:
    return frozenset(text.split())


YES = re.compile("yes|y|x|true", re.IGNORECASE)
NO = re.compile(r"no|n|false|not available|n/a|\.\.+|-|", re.IGNORECASE)
_LEVEL, _ROLE = _any_of(LEVELS), _any_of(_OTHER_ROLES)
_SCHEME = _any_of(_COUNTRY_CODES, "(country )?(code )?", "( alpha)?( country)?( code)?")
_URBAN = _word_set("urban urb urbain urbaine urbana urbano urbanas stadtisch городское")
_RURAL = _word_set("rural rur rurale rurales landlich сельское")
_PERCENT = _word_set(
    "% percent percentage pct perc pc share proportion prop fraction rate ratio level degree zs"
    " porcentaje pourcentage percentual taux taxa tasa anteil"
)
_TOTAL = _word_set("total totl tot totals totale insgesamt gesamt всего")
_PEOPLE = _word_set(
    "population populations pop popn poptotal popestimate tpopulation persons people inhabitants residents"
    " poblacion populacao popolazione bevolkerung einwohner bevolking habitants habitantes население 人口"
    " pmun psdc ptot"
)
_VALUE = _word_set("value values obs count counts number valor valeur wert estimate")
_FILLER = _word_set(
    "of the in at as on is per cent living residing areas area all both sexes ages mid year midyear annual"
    " 1 july jul january jan census estimated est historical resident de la en sp thousand thousands 000"
    " 000s 1000 1000s 10 10000 lakhs crores 1st st million millions k mn city town size estimates"
    " projected projection residente medium median forecast"
)
_NOT_A_COUNT = re.compile(
    r"\b((fe)?males?|m|f|men|women|hombres|mujeres|hommes|femmes|mannlich|weiblich|homens|mulheres|capital"
    r"|density|growth|change|increase|households?|km ?2?|sq|land|rank|slums?|largest|agglomerations|aged?"
    r"|dwellings|code|id|type|source|(foot)?notes?|flags?|name"
    r"|status|error|lower|upper|births?|deaths?|poverty|access|gdp|electricity|lat|lon|latitude|longitude|grow)\b"
)


@dataclass(frozen=True)
class PlaceHeader:
    level: str | None
    """None for a bare `code` or `name`."""
    part: str | None
    """`code` or `name`, where the header says."""
    preference: int = 0


@dataclass(frozen=True)
class Meaning:
    role: str
    """total, urban, rural, percent_urban or percent_rural; population or value if it does not say whose."""
    strange_words: int


@lru_cache(maxsize=4096)
def header_words(header: str) -> str:
    return in_english(_own_words(header))


def is_translated(header: str) -> bool:
    return header_words(header) != _own_words(header)


def _own_words(header: str) -> str:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z\d])|(?<=\d)(?=J)", " ", re.sub(rf"(?: ?{FOOTNOTE})+$", "", header))
    return words(spaced)


@lru_cache(maxsize=4096)
def _forms(header: str) -> list[str]:
    """A header's words with and without what is in brackets, and unspaced as in `countrycode`."""
    whole = words(header)
    parted = re.sub(r"(?<=\w\w)(code|name|id)$", r" \1", whole.removesuffix(" english"))
    return list(dict.fromkeys([header_words(header), whole, parted, outside_brackets(header)]))


def outside_brackets(header: str) -> str:
    return header_words(re.sub(r"\(.*\)|\[.*\]", " ", header))


@lru_cache(maxsize=4096)
def role_of(header: str) -> str | None:
    """The role of a column that holds neither places nor counts."""
    return next(filter(None, (_which(_ROLE, form) for form in _forms(header))), None)


@lru_cache(maxsize=4096)
def place_of(header: str) -> PlaceHeader | None:
    if re.search(r"km|sq|\bha\b|hectare|%", header.lower()) or role_of(header):
        return None
    for form in _forms(header):
        if scheme := _which(_SCHEME, form):
            return PlaceHeader("country", "code", 1 + list(_COUNTRY_CODES).index(scheme))
        rest, codes = _CODE.subn("", form)
        rest, names = _NAME.subn("", rest)
        part = "code" if codes else "name" if names else None
        if part and not rest and form not in ("no", "number"):
            return PlaceHeader(None, part)
        if level := _which(_LEVEL, rest):
            return PlaceHeader(level, part, -1 if "m49" in words(header) else 0)
    return None


@lru_cache(maxsize=4096)
def measure_of(header: str) -> Meaning | None:
    plain = header_words(header).replace("per cent", "percent")
    # As Our World in Data heads its columns.
    plain = re.sub(r"\b(sex|age) all\b|\bvariant\b|\bby sex\b|urbani[sz]ation prospects", "", plain)
    if not (set(plain.split()) & (_PEOPLE | _URBAN | _RURAL | _TOTAL)):
        run_together = r"^(urban|rural|total|pop|percent|pct)(?=pop|urban|rural|total)"
        plain = re.sub(run_together, r"\1 ", words(header))
    said = set(plain.split())
    urbanisation = {word for word in said if re.match("urbani[sz]", word)}
    urban, rural, percent = said & _URBAN or urbanisation, said & _RURAL, said & _PERCENT or urbanisation
    if _NOT_A_COUNT.search(plain) or len(said) > 25 or (urban and rural and not said & _TOTAL):
        return None
    if bool(urban) != bool(rural):
        role = ("percent_" if percent else "") + ("urban" if urban else "rural")
    elif percent:
        return Meaning("value", 0) if said <= {"%", "percent", "percentage", "share"} else None
    elif "area" in said and not said & _PEOPLE:
        return None
    elif said & _TOTAL or plain == "both sexes":
        role = "total"
    elif said & (_PEOPLE | _VALUE):
        role = "population" if said & _PEOPLE else "value"
    else:
        return None
    outside = set(outside_brackets(header).split()) & said
    known = _URBAN | _RURAL | _PERCENT | _TOTAL | _PEOPLE | _VALUE | _FILLER | urbanisation
    return Meaning(role, len(outside - known))


def is_filler(stem: str) -> bool:
    """Whether the words beside a year in a header leave it a bare year."""
    return set(header_words(stem).split()) <= _FILLER | {"estimate", "proj", "no", "yr", "y", "x"}


def is_usual(choice: str) -> bool:
    """Whether this is the variant, sex or age that people mostly want."""
    return bool(re.fullmatch("medium|median|estimates|both sexes|total|all|all ages|t", header_words(choice)))


def is_other_measure(header: str) -> bool:
    plain = header_words(header)
    return bool(_NOT_A_COUNT.search(plain) or set(plain.split()) & _PERCENT)


def is_recognised(header: str) -> bool:
    if not header or len(header) > 150:
        return False
    measure = measure_of(header)
    return bool(role_of(header) or place_of(header) or (measure and measure.strange_words < 2))
