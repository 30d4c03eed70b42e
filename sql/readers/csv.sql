-- A text table with every cell as text. Nothing is sniffed, and an uneven row is an error.
SELECT *
FROM read_csv(
    {path},
    auto_detect = false,
    columns = {{{columns}}},
    header = {header},
    delim = {separator},
    quote = '"',
    escape = '"',
    strict_mode = true,
    compression = 'none',
    hive_partitioning = false,
    max_line_size = {max_line_bytes},
    buffer_size = 4 * {max_line_bytes}
)
