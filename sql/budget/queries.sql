-- What the budget analysis reads.

-- name: underperformance
-- Confirmed losses of running turbines, which the losses by cause do not hold.
SELECT m.month, sum(m.lost_kwh) AS lost_kwh
FROM results.finding_months AS m
JOIN results.findings AS f USING (finding_id)
WHERE f.certainty = 'confirmed'
    AND f.turbine IS NOT NULL
    AND (f.kind = 'underperformance' OR (f.kind = 'setting_change' AND f.lost_kwh > 0))
GROUP BY m.month;
