-- The labelled records.

-- name: labels
SELECT turbine_id, {columns}
FROM labels
WHERE turbine_id BETWEEN $first_id AND $last_id AND time >= $start AND time < $end;
