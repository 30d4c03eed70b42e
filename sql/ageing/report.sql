-- What the report shows of the ageing analysis.

-- name: farm
SELECT month, ratio, ratio_low, ratio_high
FROM farm_ageing
WHERE month <= $month AND ratio IS NOT NULL
ORDER BY month;

-- name: latest
SELECT turbine, months, ratio, ratio_low, ratio_high
FROM (FROM ageing UNION ALL BY NAME FROM farm_ageing)
WHERE month = $month AND ratio IS NOT NULL
ORDER BY turbine IS NOT NULL, ratio, turbine;
