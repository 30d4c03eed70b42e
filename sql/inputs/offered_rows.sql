-- The rule for overlaps: of the rows for one stamp, the first in this order counts.
SELECT r.* EXCLUDE (file_id, position)
FROM {table} AS r
JOIN files AS f USING (file_id)
WHERE r.turbine_id BETWEEN list_min($ids) AND list_max($ids)
    AND list_contains($ids, r.turbine_id)
    AND r.time >= $start AND r.time < $end
ORDER BY
    r.turbine_id,
    r.time,
    (r.wind_speed_ms IS NULL)::INTEGER + (r.power_kw IS NULL)::INTEGER,
    f.modified_ns DESC,
    f.path DESC,
    r.position;
