"""Whole-process time and memory, each case beside its yardstick. Needs Linux or macOS.

python benchmarks/speed.py --data-dir ../shared/data/published
"""

import argparse
import os
import platform
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).resolve().parent
SCENARIOS = HERE.parent / "scenarios"
URBPIPE = (sys.executable, "-m", "urbpipe")
FLOOR = (sys.executable, "-c", "import pandas, pyarrow.parquet")
ARROW_READS = (sys.executable, "-c", "import sys, pyarrow.csv; pyarrow.csv.read_csv(sys.argv[1])")
AREAS, CITIES, LOOPED_AREAS, BATCH = 50_000, 16_828, 500, 200


@dataclass(frozen=True)
class Cost:
    seconds: float
    gigabytes: float
    output: str


@dataclass(frozen=True)
class Bench:
    """A scratch folder to run commands in."""

    folder: Path
    repeats: int

    def once(self, *command: object) -> Cost:
        with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
            started = time.perf_counter()
            process = subprocess.Popen(list(map(str, command)), cwd=self.folder, stdout=output, stderr=errors)
            _, status, usage = os.wait4(process.pid, 0)
            seconds = time.perf_counter() - started
            process.returncode = os.waitstatus_to_exitcode(status)
            output.seek(0)
            errors.seek(0)
            if process.returncode != int("diff" in command):
                sys.exit(f"{command} failed:\n{errors.read()}")
            return Cost(seconds, usage.ru_maxrss / (1e9 if sys.platform == "darwin" else 1e6), output.read())

    def in_turn(self, *commands: Sequence[object]) -> list[Cost]:
        """Each command's median time and peak memory. They alternate, so a slow spell falls on all."""
        rounds = [[self.afresh(command) for command in commands] for _ in range(self.repeats)]
        return [
            Cost(statistics.median(each.seconds for each in costs), max(each.gigabytes for each in costs), "")
            for costs in zip(*rounds, strict=True)
        ]

    def afresh(self, command: Sequence[object]) -> Cost:
        shutil.rmtree(self.folder / "outputs", ignore_errors=True)
        return self.once(*command)

    def script(self, name: str, *arguments: object) -> str:
        # In a process of its own: a child's peak memory starts from its parent's.
        return self.once(sys.executable, HERE / name, *arguments).output

    def timed_within(self, *arguments: object) -> float:
        """The median of the seconds that a yardstick prints."""
        return statistics.median(float(self.script("yardsticks.py", *arguments)) for _ in range(self.repeats))

    def write(self, name: str, text: str) -> str:
        (self.folder / name).parent.mkdir(exist_ok=True)
        (self.folder / name).write_text(text)
        return name


def line(case: str, measured: str, figure: float, unit: str, target: float, at_least: bool = False) -> str:
    goal = f"{'≥' if at_least else '≤'} {target:g}"
    return f"| {case} | {measured} | {figure:.2f} {unit} | {goal} |"


def small(bench: Bench) -> Iterator[str]:
    for case, arguments, target in (
        ("`--help`", ["--help"], 0.4),
        ("Iran", ["run", SCENARIOS / "iran.yaml"], 1.5),
        ("The world with its cities", ["run", SCENARIOS / "world.yaml"], 3),
    ):
        floor, seconds = (cost.seconds for cost in bench.in_turn(FLOOR, (*URBPIPE, *arguments)))
        yield line(case, f"{seconds:.2f} s; floor {floor:.2f} s", seconds / floor, "× floor", target)


def large(bench: Bench) -> Iterator[str]:
    for name, areas, seed in (
        ("large", AREAS, 1),
        ("revised", AREAS, 2),
        ("tenth", AREAS // 10, 1),
        ("loop", LOOPED_AREAS, 1),
    ):
        bench.script("synthetic.py", "areas", name, areas, seed)
    for name in ("large", "revised"):
        bench.once(*URBPIPE, "run", f"{name}/areas.yaml", "--out", "kept")
    imports, diff, tenth, run = bench.in_turn(
        FLOOR,
        (*URBPIPE, "diff", "kept/areas"),
        *((*URBPIPE, "run", f"{name}/areas.yaml") for name in ("tenth", "large")),
    )
    floor = imports.seconds
    writing = bench.timed_within("write", "outputs/areas/latest/areas.parquet")
    loop = bench.once(sys.executable, HERE / "yardsticks.py", "loop", "loop").seconds - floor
    case, loop_rate = "10 million rows", LOOPED_AREAS / loop
    yield line(
        case,
        f"{run.seconds:.2f} s; writing {writing:.2f} s",
        run.seconds / (floor + writing),
        "× (floor + writing)",
        3,
    )
    yield line(case, "peak memory", run.gigabytes, "GB", 1.5)
    rate = AREAS / run.seconds
    yield line(
        case, f"{rate:,.0f} areas/s; loop {loop_rate:,.0f}", rate / loop_rate, "× the loop's rate", 30, True
    )
    yield line(
        "The same, against a tenth", f"{tenth.seconds:.2f} s", run.seconds / tenth.seconds, "× the time", 11
    )
    yield line("`diff` of two such runs", f"{diff.seconds:.2f} s", diff.seconds / run.seconds, "× one run", 1)
    yield line("`diff` of two such runs", "peak memory", diff.gigabytes, "GB", 1.5)


def areas(bench: Bench) -> Iterator[str]:
    bench.script("synthetic.py", "shares", "shares", AREAS, 1)
    floor, run = bench.in_turn(FLOOR, (*URBPIPE, "run", "shares/areas.yaml"))
    writing = bench.timed_within("write", "outputs/areas/latest/areas.parquet")
    case = "50,000 areas by `wup2014` and `logistic_table`"
    measured = f"{run.seconds:.2f} s; floor {floor.seconds:.2f} s; writing {writing:.2f} s"
    yield line(case, measured, run.seconds / (floor.seconds + writing), "× (floor + writing)", 1.8)
    yield line(case, "peak memory", run.gigabytes, "GB", 1)


def cities(bench: Bench) -> Iterator[str]:
    bench.script("synthetic.py", "cities", "cities", CITIES, 1)
    layouts = ("declared", "guessed")
    arrow, *runs = bench.in_turn(
        (*ARROW_READS, "cities/cities.csv.gz"),
        *((*URBPIPE, "run", f"cities/{each}.yaml") for each in layouts),
    )
    for layout, run in zip(layouts, runs, strict=True):
        case, measured = (
            f"{CITIES:,} cities, columns {layout}",
            f"{run.seconds:.2f} s; Arrow {arrow.seconds:.2f} s",
        )
        yield line(case, measured, run.seconds / arrow.seconds, "× Arrow's reading", 4)
        yield line(case, "peak memory", run.gigabytes, "GB", 1)


def growth(bench: Bench) -> Iterator[str]:
    """Each command at ten times the size. The newer revision has other inputs and another method."""

    def commands(size: int) -> dict[str, Sequence[object]]:
        for seed, more in ((1, ""), (2, "method: wup2014")):
            bench.script("synthetic.py", "areas", f"grown{size}-{seed}", size, seed)
            text = f"extends: ../grown{size}-{seed}/tree.yaml\n{more}"
            scenario = bench.write(f"grown{size}-{seed}/grown{size}.yaml", text)
            bench.once(*URBPIPE, "run", scenario, "--out", "kept")
        run = f"kept/grown{size}"
        return {
            "backtest": ("backtest", scenario),
            "chart": ("chart", run, "--place", "A000001", "-o", "chart.svg"),
            "report": ("report", run, "-o", "report.html"),
            "export --round": ("export", run, "--format", "csv", "--round", "-o", "outputs/csv"),
            "diff --by-cause": ("diff", run, "--by-cause"),
        }

    few, many = commands(AREAS // 10), commands(AREAS)
    for name in few:
        tenth, whole = bench.in_turn((*URBPIPE, *few[name]), (*URBPIPE, *many[name]))
        measured = f"{whole.seconds:.2f} s, {whole.gigabytes:.2f} GB; a tenth {tenth.seconds:.2f} s"
        yield line(f"`{name}`, 50,000 areas", measured, whole.seconds / tenth.seconds, "× the time", 10)


def workbook(bench: Bench) -> Iterator[str]:
    data = os.environ.get("URBPIPE_DATA_DIR")
    if not data or not (table := Path(data).parent / "tidy" / "brazil-municipalities.csv").exists():
        print("workbook: needs tidy/brazil-municipalities.csv beside --data-dir.", file=sys.stderr)
        return
    text = (
        f"years: {{start: 1991, end: 2010}}\nsources: {{urban: {table}}}\nmethod: wup2018\nincomplete: skip"
    )
    bench.once(*URBPIPE, "run", bench.write("brazil.yaml", text), "--out", "kept")
    export = (*URBPIPE, "export", "kept/brazil", "--format", "xlsx", "-o", "brazil.xlsx")
    bench.once(*export)
    figures = int(bench.script("yardsticks.py", "count", "brazil.xlsx"))
    plain = (sys.executable, HERE / "yardsticks.py", "workbook", figures)
    alone, ours = (cost.seconds for cost in bench.in_turn(plain, export))
    measured = f"{ours:.2f} s; {figures:,} figures alone {alone:.2f} s"
    yield line("A workbook of Brazil's 5,565 areas", measured, ours / alone, "× (floor + XlsxWriter)", 1.2)


def recover(bench: Bench) -> Iterator[str]:
    commands = [
        (
            *URBPIPE,
            "run",
            bench.write(f"kenya-{name}.yaml", f"extends: {SCENARIOS}/{name}.yaml\ncountry: KEN"),
        )
        for name in ("world", "wup2018")
    ]
    plain, recovered = (cost.seconds for cost in bench.in_turn(*commands))
    measured = f"{recovered:.2f} s; without {plain:.2f} s"
    yield line("One country with `recover: true`", measured, recovered / plain, "× without", 1.5)


def century(bench: Bench) -> Iterator[str]:
    names = ("world-2100.yaml", "ssp.yaml")
    floor, *runs = bench.in_turn(FLOOR, *((*URBPIPE, "run", SCENARIOS / name) for name in names))
    for name, run in zip(names, runs, strict=True):
        measured = f"{run.seconds:.2f} s; floor {floor.seconds:.2f} s"
        yield line(f"`{name}`", measured, run.seconds / floor.seconds, "× floor", 3)


def control(bench: Bench) -> Iterator[str]:
    bench.script("synthetic.py", "areas", "tree", AREAS, 1)
    commands = [(*URBPIPE, "run", f"tree/{name}.yaml") for name in ("tree", "controlled")]
    free, controlled = (cost.seconds for cost in bench.in_turn(*commands))
    case, measured = "50,000 areas under three levels of control", f"{controlled:.2f} s; without {free:.2f} s"
    yield line(case, measured, controlled / free, "× without", 1.5)


def variants(bench: Bench) -> Iterator[str]:
    def swept(count: int) -> Cost:
        sweep = f"sweep: {{method.convergence_years: {list(range(1, count + 1))}}}"
        return bench.once(
            *URBPIPE, "run", bench.write(f"sweep{count}.yaml", f"extends: {SCENARIOS}/world.yaml\n{sweep}")
        )

    few, many = swept(10), swept(100)
    measured = f"{many.gigabytes:.2f} GB in {many.seconds:.0f} s"
    yield line(
        "100 variants of the world", measured, many.gigabytes / few.gigabytes, "× the memory of 10", 1.5
    )


def batch(bench: Bench) -> Iterator[str]:
    listing = f"import urbpipe; print(*urbpipe.run(r'{SCENARIOS}/world.yaml').areas.area.unique())"
    for code in bench.once(sys.executable, "-c", listing).output.split()[:BATCH]:
        bench.write(f"countries/c{code}.yaml", f"extends: {SCENARIOS}/world.yaml\ncountry: {code}")
    commands = [(*URBPIPE, "batch", "countries", "--workers", workers) for workers in (1, 2)]
    floor, one, two = (cost.seconds for cost in bench.in_turn(FLOOR, *commands))
    yield line(f"{BATCH} countries, 2 workers", f"{two:.2f} s", two / floor, "× floor", 20)
    yield line("The same, against 1 worker", f"{one:.2f} s", one / two, "× as fast", 1.6, True)


CASES = {
    case.__name__: case
    for case in (small, century, recover, workbook, large, areas, cities, growth, control, variants, batch)
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--data-dir", type=Path, help="where the UN's workbooks are; else they are downloaded"
    )
    parser.add_argument("--only", choices=CASES, action="append")
    parser.add_argument("--repeats", type=int, default=5)
    options = parser.parse_args()
    if options.data_dir:
        os.environ["URBPIPE_DATA_DIR"] = str(options.data_dir.resolve())
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(folder), options.repeats)
        print(f"{os.cpu_count()} cores, Python {platform.python_version()}\n")
        print("| case | measured | figure | target |\n|---|---|---|---|")
        for name in options.only or CASES:
            for row in CASES[name](bench):
                print(row, flush=True)


if __name__ == "__main__":
    main()
