"""What methods share when they describe themselves to a reader: their sources, and how a rate is written."""

MANUAL_VIII = (
    "United Nations (1974). Manual VIII: Methods for Projections of Urban and Rural Population, chapter V."
)
WUP = "United Nations (2014). World Urbanization Prospects: The 2014 Revision, methodology."
GRANBERG = (
    "Per Granberg (1998). A Simple Formula for Forecasting the Botswana Urban Population Total. "
    "BIDPA Working Paper 15."
)
LEDENT = (
    "Jacques Ledent (1980). Comparative Dynamics of Three Demographic Models of Urbanization. IIASA RR-80-1."
)
LECTURE = "Population Forecasting, module 5, lecture 5 of an engineering course (no author named)."


def percent(fraction: float) -> str:
    return f"{100 * fraction:.6g}%"
