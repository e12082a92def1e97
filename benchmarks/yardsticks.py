"""What urbpipe is measured against: `yardsticks.py write TABLE`, `loop FOLDER` and `workbook FIGURES`.

`count WORKBOOK` says how many figures the last should write.
"""

import re
import sys
import time
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow.parquet as pq

YEARS = np.arange(1950, 2051)


def write(path: Path) -> None:
    """Prints the seconds that pyarrow takes to write a table that it already holds."""
    table = pq.read_table(path)
    started = time.perf_counter()
    pq.write_table(table, "copy.parquet")
    print(time.perf_counter() - started)


def loop(folder: Path) -> None:
    """The same job as an analyst writes it: a frame for each area and variant, filled year by year."""
    totals = pd.read_csv(folder / "totals.csv").groupby("area")
    frames = [
        one_area(totals.get_group(area), observed, lag).assign(variant=variant, area=area)
        for area, observed in pd.read_csv(folder / "observations.csv").groupby("area")
        for variant, lag in (("published", 2), ("documented", 1))
    ]
    pd.concat(frames).to_parquet(folder / "areas.parquet")


def one_area(totals: pd.DataFrame, observed: pd.DataFrame, lag: int) -> pd.DataFrame:
    frame = pd.DataFrame(index=pd.Index(YEARS, name="year"))
    frame["total"] = np.exp(np.log(totals.set_index("year").population).reindex(YEARS).interpolate())
    percent = observed.set_index("year").percent_urban
    frame["logit"] = np.log(percent / (100 - percent)).reindex(YEARS).interpolate(limit_area="inside")
    launch = percent.index[-1]
    rate = frame.logit[launch] - frame.logit[launch - 1]
    for step, year in enumerate(range(launch, YEARS[-1])):
        now = frame.loc[year, "logit"]
        if step:
            rate += (0.01926 - 0.003317 / (1 + np.exp(-now)) - rate) / max(25 + lag - step, 1)
        frame.loc[year + 1, "logit"] = now + rate
    frame["percent_urban"] = 100 / (1 + np.exp(-frame.logit))
    frame["urban"] = frame.total * frame.percent_urban / 100
    frame["rural"] = frame.total - frame.urban
    frame["urgd"] = frame.pop("logit").diff()
    return frame


def count(path: Path) -> None:
    """Prints how many of a workbook's cells hold a number."""
    with zipfile.ZipFile(path) as book:
        sheets = (book.read(name) for name in book.namelist() if name.startswith("xl/worksheets/sheet"))
        print(sum(len(re.findall(rb'<c (?![^>]* t="[^n])[^>]*><v>', sheet)) for sheet in sheets))


def workbook(figures: int) -> None:
    """XlsxWriter alone, row by row."""
    import xlsxwriter

    rows = np.random.default_rng(1).uniform(0, 1e5, (figures // 20, 20))
    with xlsxwriter.Workbook("plain.xlsx", {"constant_memory": True}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row.tolist())


if __name__ == "__main__":
    if sys.argv[1] == "workbook":
        workbook(int(sys.argv[2]))
    else:
        {"write": write, "loop": loop, "count": count}[sys.argv[1]](Path(sys.argv[2]))
