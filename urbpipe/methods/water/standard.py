"""The figures that a scenario's water keys fall back on."""

from math import inf

from urbpipe.methods.water.equations import Bands

SECOND_HAND = "CPHEEO, second-hand"
CAVEAT = "CPHEEO's figures are second-hand: its manuals were not seen, so check them against your edition."

CPHEEO: dict[str, Bands] = {
    "litres_per_person_per_day": ((999_999, 135), (inf, 150)),
    "floating": ((inf, 45),),
    "losses": ((inf, 0.15),),
    "fire_factor": ((inf, 100),),
    "peak_factor": ((inf, 2.5),),
    "return_fraction": ((inf, 0.8),),
    "wastewater_peak_factor": ((20_000, 3), (50_000, 2.5), (750_000, 2.25), (inf, 2)),
}
CPHEEO_WITHOUT_SEWERS = CPHEEO | {"litres_per_person_per_day": ((inf, 70),)}
DEFAULTS: dict[str, Bands] = {"return_fraction": ((inf, 0.8),)}
