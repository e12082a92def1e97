"""The sentence that goes with a run's intervals: whether they include the totals' uncertainty."""

from urbpipe.common.problems import listing
from urbpipe.store.manifest import Manifest

_INCLUDED = "include the uncertainty of the totals, for the areas and regions that have bounds for them"
_LEFT_OUT = "take the totals as given"


def interval_note(manifest: Manifest) -> str:
    """Empty if the run has no intervals, or no areas."""
    if not {"areas", "intervals"} <= {each["name"] for each in manifest["resources"]}:
        return ""
    variants: dict[str, list[str]] = {}
    for name, record in manifest["variants"].items():
        if manifest["scenario"]["variants"][name].get("uncertainty"):
            said = _INCLUDED if record.get("intervals_include_totals") else _LEFT_OUT
            variants.setdefault(said, []).append(name)
    return " ".join(
        f"Intervals {said}." if len(variants) == 1 else f"In {listing(names, 5)}, intervals {said}."
        for said, names in variants.items()
    )
