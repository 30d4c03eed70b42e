-- What the report shows of the north analysis.

-- name: offsets
-- Nothing on a site where no turbine's is known.
SELECT turbine, offset_deg, error_deg, basis
FROM north_offsets
QUALIFY count(offset_deg) OVER () > 0
ORDER BY turbine;
