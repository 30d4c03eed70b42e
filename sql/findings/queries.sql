-- What the findings read besides the monthly tables.

-- name: vane_days
SELECT turbine, day, vane_offset_deg
FROM fleet_days
WHERE neighbour = turbine AND vane_offset_deg IS NOT NULL
ORDER BY turbine, day;
