-- What the losses analysis reads besides the records.

-- name: ends_in_ice
-- The turbine-months whose last record is iced, or part of a stop due to icing.
SELECT turbine_id, month
FROM labels
WHERE month >= $since
GROUP BY turbine_id, month
HAVING arg_max(coalesce(reason = $ice, false) OR state = $icing, time);
