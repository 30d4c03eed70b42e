-- What the report shows of the contracts analysis.

-- name: years
-- The contract years that touch $month, as they stood at its end. The farm comes first.
SELECT y.*, coalesce(m.availability, f.availability) AS month_availability
FROM contract_years AS y
LEFT JOIN contract_availability AS m USING (contract, turbine, month)
LEFT JOIN contract_farm AS f ON y.turbine IS NULL AND f.contract = y.contract AND f.month = y.month
WHERE y.month = $month
ORDER BY y.contract, y.year, y.turbine IS NOT NULL, y.availability NULLS LAST, y.turbine;

-- name: earlier
FROM contract_years
WHERE turbine IS NULL AND is_latest AND month < $month
ORDER BY contract, year DESC;

-- name: unallocated
-- The stops without an alarm or an agreement in the contract years that touch $month, longest first.
WITH counted AS (
    SELECT contract, stop_id, sum(s.hours) AS hours, sum(s.lost_kwh) AS lost_kwh
    FROM contract_stops AS s
    SEMI JOIN (FROM contract_years WHERE month = $month) USING (contract, year)
    WHERE month <= $month AND source IN ('no_alarm', 'counter') AND agreement IS NULL
    GROUP BY ALL
)
SELECT contract, turbine, start_time, end_time, source, c.hours, c.lost_kwh
FROM counted AS c
JOIN stops USING (stop_id)
ORDER BY contract, c.hours DESC, stop_id;
