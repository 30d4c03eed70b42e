-- What the findings read of the warranty analysis.

-- name: sums
SELECT month, sums, air FROM warranty_sums WHERE turbine = $turbine ORDER BY month;
