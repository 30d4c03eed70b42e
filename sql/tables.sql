-- Statements for any table.

-- name: append
INSERT INTO {table} BY NAME FROM new_rows;

-- name: clear
DELETE FROM {table};

-- name: clear_matching
-- Removes the rows that match one of `stale` in the columns that {matches} compares.
DELETE FROM {table} AS t USING stale AS s WHERE {matches};

-- name: read_months
FROM {table} WHERE month BETWEEN $first AND $last ORDER BY ALL;
