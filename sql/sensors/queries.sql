-- What the other analyses read of the sensor checks.

-- name: repairs
SELECT time, signal, value
FROM repairs
WHERE turbine_id = $turbine_id AND time >= $start AND time < $end;
