"""Countries by code or name, and the groups of them that publishers list among them."""

import importlib.util
import json
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from urbpipe.common.text import words

_MOST_PLACES = 1000  # no list of countries and their groups is longer
_MOSTLY = 0.75
_MANY = 20
_FIRST_UN_GROUP = 900
_SHORT_FORMS = {
    "st": "saint", "rep": "republic", "dem": "democratic", "fed": "federated", "sts": "states",
    "is": "islands", "isl": "islands", "the": "", "of": "", "and": "", "s": "", "peoples": "people",
}  # fmt: skip
# What the UN, the World Bank, Eurostat and everyday use have that ISO 3166 does not.
_OTHER_NAMES = {
    "BES": "Caribbean Netherlands|Bonaire Sint Eustatius and Saba",
    "BHS": "Bahamas",
    "BOL": "Bolivia",
    "BRN": "Brunei",
    "CHI": "Channel Islands",
    "CHN": "China, mainland",
    "CIV": "Ivory Coast",
    "COD": "Democratic Republic of the Congo|DR Congo|DRC|Congo Kinshasa|Zaire|D.R. Congo",
    "COG": "Congo Brazzaville",
    "CPV": "Cape Verde",
    "EGY": "Egypt, Arab Rep.",
    "FLK": "Falkland Islands",
    "FRO": "Faeroe Islands",
    "FSM": "Micronesia (country)|FS Micronesia",
    "GBR": "UK|Great Britain",
    "HKG": "China, Hong Kong SAR|China, Hong Kong Special Administrative Region|Hong Kong SAR"
    "|Hong Kong, China",
    "KOR": "South Korea",
    "LAO": "Laos|Lao PDR",
    "MAC": "China, Macao SAR|China, Macao Special Administrative Region|Macao SAR|Macau|Macao, China",
    "MAF": "Saint Martin",
    "MKD": "Macedonia|TFYR Macedonia|Macedonia, FYR|The former Yugoslav Republic of Macedonia",
    "MMR": "Burma",
    "PRK": "North Korea|DPR Korea",
    "PSE": "Palestine|West Bank and Gaza|Occupied Palestinian Territory|Palestinian Territories",
    "RUS": "Russia",
    "SHN": "Saint Helena",
    "SOM": "Somalia, Fed. Rep.",
    "SWZ": "Swaziland",
    "SXM": "Sint Maarten",
    "TLS": "East Timor|Timor",
    "TUR": "Turkey",
    "TWN": "China, Taiwan Province of China|Taiwan, China|Chinese Taipei",
    "VAT": "Holy See|Vatican|Vatican City",
    "VEN": "Venezuela, RB",
    "VIR": "United States Virgin Islands|US Virgin Islands",
    "WLF": "Wallis and Futuna Islands",
    "XKX": "Kosovo|Kosovo (under UNSC res. 1244)",
}
_OTHER_CODES = {
    "830": "CHI", "412": "XKX", "XK": "XKX", "KSV": "XKX", "UK": "GBR", "EL": "GRC",
    "ZAR": "COD", "ROM": "ROU", "TMP": "TLS", "WBG": "PSE", "ADO": "AND", "IMY": "IMN",
}  # fmt: skip
_GROUP = re.compile(
    r"\b(world|africa|asia|europe|european|americas?|oceania|caribbean|pacific|middle east|euro area|eu ?\d*"
    r"|efta|income|countries|regions|small (island )?states|dividend|ida|ibrd|oecd|fragile|not classified"
    r"|sids|lldcs?|ldcs?|melanesia|micronesia|polynesia|australia (and )?new zealand|and dependencies"
    r"|developing|developed|g ?(7|20))\b"
)
# The World Bank's and Eurostat's codes for groups, for tables that have no names.
_GROUP_CODES = re.compile(
    "AFE|AFW|ARB|CEB|CSS|EAP|EAR|EAS|ECA|ECS|EMU|EUU|FCS|HIC|HPC|IBD|IBT|IDA|IDB|IDX|INX|LAC|LCN|LDC|LIC"
    r"|LMC|LMY|LTE|MEA|MIC|MNA|NAC|OED|OSS|PRE|PSS|PST|SAS|SSA|SSF|SST|TEA|TEC|TLA|TMN|TSA|TSS"
    r"|UMC|WLD|OWID_WRL|(EU|EA|EEA)\d\d(_\d+)?|EFTA|DE_TOT|FX"
)


@dataclass(frozen=True)
class Country:
    iso3: str
    name: str


def country(code_or_name: str) -> Country | None:
    """By M49 code, ISO code or name."""
    return _by_code(code_or_name) or _by_name(code_or_name)


def identify(ids: Sequence[str], names: Sequence[str | None]) -> list[str | None] | None:
    """Each place's ISO alpha-3 code, if the places are mostly countries."""
    if len(ids) > _MOST_PLACES:
        return None
    found, sure, judged = [], 0, 0
    wholes = ["China"] if "China, mainland" in names else []  # the FAO lists both
    for code, name in zip(ids, names, strict=True):
        named, coded = _by_name(name or code), _by_code(code)
        # A name is the better witness: other bodies number countries in their own ways.
        known = None if name in wholes else named or coded
        found.append(known.iso3 if known else None)
        if known or not is_group(code, name):
            judged += 1
            # A short code beside a name that is no country's is chance, unless there are very many.
            sure += bool(
                named or (coded and (not name or code.upper() == coded.iso3 or len(ids) > 5 * _MANY))
            )
    numbered = sum(code.isdecimal() and not name for code, name in zip(ids, names, strict=True))
    if numbered and judged < min(_MANY, len(ids) * _MOSTLY):
        return None
    return found if sure and sure >= _MOSTLY * judged else None


def is_group(code: str, name: str | None) -> bool:
    """For a place in a table of countries that is not itself one."""
    if re.fullmatch("[0-9]{3,4}", code) and int(code) >= _FIRST_UN_GROUP:
        return True
    return bool(name == "China" or _GROUP_CODES.fullmatch(code) or _GROUP.search(words(name or code)))


def _by_code(code: str) -> Country | None:
    return _tables()[0].get(re.sub(r"^0+|\.0$", "", code).upper())


def _by_name(name: str) -> Country | None:
    table = _tables()[1]
    return table.get(_key(name)) or table.get(
        _key(re.sub(r"\((the|us|uk|kingdom of the)\)|\d+$", "", name.lower()))
    )


def _key(name: str) -> str:
    """The words in any order, so that `Korea, Rep.` is `Republic of Korea`."""
    return " ".join(sorted(filter(None, (_SHORT_FORMS.get(word, word) for word in words(name).split()))))


@cache
def _tables() -> tuple[dict[str, Country], dict[str, Country]]:
    # pycountry's own file: importing the package takes longer than a small run does.
    package = importlib.util.find_spec("pycountry")
    assert package and package.origin
    entries = json.loads((Path(package.origin).parent / "databases" / "iso3166-1.json").read_bytes())[
        "3166-1"
    ]
    codes = {iso3: Country(iso3, _OTHER_NAMES[iso3].split("|")[0]) for iso3 in ("CHI", "XKX")}
    names: dict[str, Country] = {}
    for entry in entries:
        found = Country(entry["alpha_3"], entry.get("common_name", entry["name"]))
        codes |= dict.fromkeys((entry["alpha_2"], entry["alpha_3"], entry["numeric"].lstrip("0")), found)
        names |= {_key(entry[key]): found for key in ("name", "official_name", "common_name") if key in entry}
    names |= {_key(name): codes[iso3] for iso3, others in _OTHER_NAMES.items() for name in others.split("|")}
    return codes | {code: codes[iso3] for code, iso3 in _OTHER_CODES.items()}, names
