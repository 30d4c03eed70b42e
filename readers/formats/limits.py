"""Limits far above real use, so that a wrong or damaged file is refused quickly."""

# The widest real exports have about 5,000 columns and lines of 100 kB.
MAX_LINE_BYTES = 2_000_000
MAX_COLUMNS = 20_000
MAX_PREAMBLE_LINES = 360
# Ten years of 100 turbines with 50 signals are about 20 GB.
MAX_UNPACKED_BYTES = 50 * 10**9
# Measurements pack 5 to 50 times; only padding reaches deflate's limit of about 1,000.
MAX_PACKING_RATIO = 500
PACKING_RATIO_FROM_BYTES = 100 * 10**6
MAX_MEMBERS = 100_000
MAX_NESTING = 3
# A sheet is held in memory whole.
MAX_WORKBOOK_BYTES = 2 * 10**9
# Curves and asset tables have a row per wind speed or turbine.
MAX_SMALL_TABLE_BYTES = 1_000_000
# A stamp outside these is a reset clock or a typing error, and would stretch the grid of slots.
FIRST_YEAR = 1980
MAX_YEARS_AHEAD = 5
MAX_SPAN_YEARS = 40
# ERA5 begins here. A reanalysis is laid on no grid, so it may span any time since.
FIRST_REANALYSIS_YEAR = 1940
