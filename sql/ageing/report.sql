-- What the report shows of the ageing analysis.

-- name: farm
SELECT month, ratio, ratio_low, ratio_high
FROM ageing
WHERE turbine IS NULL AND month <= $month AND ratio IS NOT NULL
ORDER BY month;

-- name: latest
SELECT turbine, months, ratio, ratio_low, ratio_high
FROM ageing
WHERE month = $month AND ratio IS NOT NULL
ORDER BY turbine IS NOT NULL, ratio, turbine;
