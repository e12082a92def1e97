"""Bounds on input, well above real use, past which a refusal is quick and clear."""

MEGABYTE = 1024**2

SCENARIO_BYTES = 4 * MEGABYTE
SCENARIO_DEPTH = 32
SCENARIO_VALUES = 500_000  # counted with every alias expanded
EXTENDS_DEPTH = 32
VARIANTS = 2_000

SOURCE_BYTES = 512 * MEGABYTE  # on disk, and unpacked
SOURCE_COLUMNS = 20_000
SOURCE_ROWS = 20_000_000
SOURCE_CELLS = 100_000_000
SHEET_CELLS = 20_000_000  # a workbook's sheet is held whole, blanks and all
SPARSE_SHEET_CELLS = 5_000_000  # in an xls or ods sheet of which nine tenths are blanks or repeats

MAP_BYTES = 100 * MEGABYTE
MAP_POINTS = 1_000_000  # once rounded
MAP_PROPERTIES = 500  # later ones are not searched for codes

FIRST_YEAR, LAST_YEAR = 1000, 3999
RESULT_CELLS = 120_000_000  # places × years in one variant
