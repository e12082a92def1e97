"""What a run did, in plain words for a reader who has not seen its scenario."""

from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from typing import Any, NamedTuple, get_args

from pydantic import ValidationError

from urbpipe.common.problems import counted, listing
from urbpipe.methods.apportioning.parameters import Apportioning
from urbpipe.methods.base import Method
from urbpipe.methods.registry import AreaMethods, CityMethods
from urbpipe.methods.water.parameters import Water
from urbpipe.methods.water.standard import CAVEAT
from urbpipe.present.emphasis import adopted, in_order
from urbpipe.present.interval_note import interval_note
from urbpipe.store.manifest import Manifest, VariantRecord

_MOST_NAMES, _MOST_SENTENCES = 5, 12
_UNIONS = {"areas": AreaMethods, "cities": CityMethods}
_SOURCES = {
    "total": "Total populations",
    "urban": "Urban figures",
    "cities": "The counts of towns and cities",
    "drivers": "The economic drivers",
    "reference": "The reference paths",
}
# Every other kind, and so any new one, is taken to bear on the figures.
_HOUSEKEEPING = {"unused_key"}
# Mostly how a file was read, but a doubtful unit or a lost row is of this kind too.
_READING = "input"


class Explanation(NamedTuple):
    paragraphs: list[str]
    citations: list[str]
    """Of the methods used."""


class RankedWarning(NamedTuple):
    text: str
    bears_on_figures: bool


class _Variant(NamedTuple):
    name: str
    settings: dict[str, Any]
    """Early revisions lack the keys that were added since."""
    record: VariantRecord
    manifest: Manifest


def explanation(manifest: Manifest) -> Explanation:
    variants = [
        _Variant(name, manifest["scenario"]["variants"][name], manifest["variants"][name], manifest)
        for name in in_order(manifest)
    ]
    paragraphs = (
        [f"The variant {name} is adopted; the others are for comparison."]
        if (name := adopted(manifest))
        else []
    )
    for topic in (_sources, _changes, _totals, _shares, _cities, _water, _overrides, _intervals):
        users: dict[str, list[str]] = {}
        for variant in variants:
            for sentence in topic(variant):
                users.setdefault(sentence, []).append(variant.name)
        said = [_attributed(text, names, len(variants)) for text, names in users.items()]
        if (more := len(said) - _MOST_SENTENCES) > 0:
            said[_MOST_SENTENCES:] = [
                f"The assumptions list {counted(more, 'more difference')} of this kind."
            ]
        # A method is a paragraph, since readers compare them.
        paragraphs += said if topic in (_shares, _cities, _water) else [" ".join(said)]
    paragraphs[-1] = f"{paragraphs[-1]} {interval_note(manifest)}".strip()
    citations = dict.fromkeys(model.citation for each in variants for model in _models_used(each))
    return Explanation(list(filter(None, paragraphs)), list(citations))


def water_caveat(manifest: Manifest) -> str:
    """Empty unless the run took figures from a standard."""
    return CAVEAT if any(CAVEAT in note for note in manifest["notes"]) else ""


def ranked_warnings(manifest: Manifest) -> list[RankedWarning]:
    """Those that bear on the figures first. Early revisions do not say which, so there all are taken to."""
    kinds = manifest.get("warning_kinds") or [""] * len(manifest["warnings"])
    ranks = [2 if kind in _HOUSEKEEPING else 1 if kind == _READING else 0 for kind in kinds]
    ranked = sorted(zip(ranks, manifest["warnings"], strict=False), key=lambda pair: pair[0])
    return [RankedWarning(text, rank < 2) for rank, text in ranked]


def _attributed(sentence: str, names: list[str], of_all: int) -> str:
    if len(names) == of_all:
        return sentence
    return f"In the variant{'s' * (len(names) > 1)} {_few(names)}, {sentence[0].lower()}{sentence[1:]}"


def _few(names: list[str]) -> str:
    if 1 < len(names) <= _MOST_NAMES:
        return f"{listing(names[:-1])} and {names[-1]}"
    return listing(names, _MOST_NAMES)


def _sources(variant: _Variant) -> Iterator[str]:
    for role, subject in _SOURCES.items():
        names = dict.fromkeys(
            (each["citation"] or "").rstrip(". ")
            or ("figures given in the scenario" if each["name"] == "inline" else each["name"])
            for each in variant.manifest["inputs"]
            if each["source"] == role and variant.name in each["variants"]
        )
        if names and (role != "cities" or variant.settings.get("cities")):
            yield f"{subject} come from {_few(list(names))}."


def _changes(variant: _Variant) -> Iterator[str]:
    if changes := variant.settings.get("boundaries"):
        years = _few(sorted({str(each["year"]) for each in changes}))
        yield f"Boundaries changed ({years}), so earlier counts were restated on the latest ones."
    definitions = variant.settings["sources"].get("urban") and variant.settings.get("definitions")
    for is_restated, outcome in (
        (True, "Earlier figures were restated on the new definition"),
        (False, "Earlier figures keep the old definition, and the jump is not taken for a trend"),
    ):
        if changed := [
            f"{place} in {each['year']}"
            for place, entries in (definitions or {}).items()
            for each in entries
            if (each.get("old") is not None) == is_restated
        ]:
            yield f"The meaning of urban changed for {_few(changed)}. {outcome}."


def _totals(variant: _Variant) -> Iterator[str]:
    settings = variant.settings
    is_extended = settings["interpolate"].get("extend_totals")
    is_modelled = any(getattr(model, "makes_totals", False) for model in _models_used(variant))
    if is_modelled:
        yield "Where no later totals are given, the model of births, deaths and migration makes its own."
    if is_extended and (settings["sources"].get("total") or settings["sources"].get("urban")):
        yield "Where the totals given stop short, they are extended at their nearest growth rate."
    controls = variant.record.get("controls")
    if controls:
        wholes = f"each of {len(controls):,} places" if len(controls) > 1 else _name(variant, *controls)
        if settings.get("apportion") or not (is_extended or is_modelled):
            sharing = Apportioning.model_validate(settings.get("apportion") or {})
            yield f"The parts of {wholes} are made to add up to the whole. {sharing.in_words()}"
            yield sharing.gap_in_words()
        else:
            yield f"The parts of {wholes} keep their own totals, which need not add up to the whole."
    if settings["sources"].get("urban") and (controls if controls is not None else settings.get("control")):
        yield (
            "Where the whole has urban figures of its own, its parts' projected shares urban are moved "
            "together to meet them; otherwise its urban population is their sum."
        )


def _name(variant: _Variant, code: str) -> str:
    """The manifest names only the places in its headlines."""
    subjects = (each["subject"] for each in variant.record["headlines"])
    return next((each.removesuffix(f" ({code})") for each in subjects if each.endswith(f" ({code})")), code)


def _shares(variant: _Variant) -> Iterator[str]:
    if variant.settings["sources"].get("urban"):
        yield _projected("The share of people in urban areas is", "areas", variant.settings["method"])
    elif variant.settings["sources"].get("total"):
        yield "Only total populations are given, with no split into urban and rural."


def _cities(variant: _Variant) -> Iterator[str]:
    if not (cities := variant.settings.get("cities")):
        return
    yield _projected("Each town or city is", "cities", cities["method"])
    if control := cities.get("control"):
        target = "totals given by year" if isinstance(control, dict) else f"their area's {control} population"
        yield f"Projected towns and cities are scaled to add up to {target}."
    if variant.settings["sources"].get("urban") and control != "total":
        yield "Together, an area's cities are kept from outgrowing its urban population."


def _water(variant: _Variant) -> Iterator[str]:
    if water := (variant.settings.get("cities") or {}).get("water"):
        with suppress(ValidationError):  # stored by a release with other keys
            yield Water.model_validate(water).in_words()


def _projected(subject: str, table: str, given: dict[str, Any]) -> str:
    said = f"{subject} projected by the method “{given['name']}”."
    try:
        return f"{said} {_models(table)[given['name']].model_validate(given).in_words()}"
    except (KeyError, ValidationError):  # stored by a release with other methods or keys
        return said


def _overrides(variant: _Variant) -> Iterator[str]:
    if places := [f"{place} (“{name}”)" if name else place for place, name, _ in _overridden(variant)]:
        yield f"A method or assumptions of their own apply to {_few(list(dict.fromkeys(places)))}."


def _overridden(variant: _Variant) -> Iterator[tuple[str, str, tuple[str, ...]]]:
    """Each place, the method that it names if any, and the tables in which that may be."""
    for place, entry in (variant.settings.get("overrides") or {}).items():
        for label, method, tables in (
            (place, entry.get("method"), ("areas", "cities")),
            (f"the cities of {place}", (entry.get("cities") or {}).get("method"), ("cities",)),
        ):
            if method:
                name = method if isinstance(method, str) else method.get("name", "")
                yield label, str(name).lower(), tables


def _intervals(variant: _Variant) -> Iterator[str]:
    asked = variant.settings.get("uncertainty")
    if asked and any(each["name"] == "intervals" for each in variant.manifest["resources"]):
        levels = _few([f"{level:g}%" for level in asked["levels"]])
        where = "these places" if asked.get("errors") == "fit" else "countries and towns elsewhere"
        yield f"The {levels} prediction intervals rest on the errors of past forecasts for {where}."


def _models_used(variant: _Variant) -> Iterator[type[Method]]:
    settings = variant.settings
    used: list[tuple[str, tuple[str, ...]]] = []
    if settings["sources"].get("urban"):
        used.append((settings["method"]["name"], ("areas",)))
    if settings.get("cities"):
        used.append((settings["cities"]["method"]["name"], ("cities",)))
    for name, tables in [*used, *(each[1:] for each in _overridden(variant))]:
        yield from (_models(table)[name] for table in tables if name in _models(table))


@cache
def _models(table: str) -> dict[str, type[Method]]:
    return {
        name: model
        for model in get_args(_UNIONS[table])
        for name in get_args(model.model_fields["name"].annotation)
    }
