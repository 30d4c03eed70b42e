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

-- name: read_records
SELECT turbine_id, {columns}
FROM {table}
WHERE turbine_id BETWEEN $first_id AND $last_id AND time >= $start AND time < $end;
