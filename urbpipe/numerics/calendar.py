"""Time as a number of years, in which a whole number is 1 July."""

import datetime

import numpy as np

from urbpipe.numerics.series import DAYS_A_YEAR, calendar_year


def time_of(date: datetime.date) -> float:
    return date.year + (date - date.replace(month=7, day=1)).days / DAYS_A_YEAR


def date_of(time: float) -> datetime.date:
    year = int(calendar_year(np.array(time)))
    return datetime.date(year, 7, 1) + datetime.timedelta(round((time - year) * DAYS_A_YEAR))


def spell(time: float) -> str:
    return str(int(time)) if time == int(time) else date_of(time).isoformat()
