-- Does each turbine meet its warranted curve in its latest year? A faulty anemometer spoils the
-- answer, so such turbines are marked.
SELECT
    turbine,
    year,
    aep_ratio,
    aep_ratio_low,
    aep_ratio_high,
    verdict,
    EXISTS (
        SELECT 1
        FROM findings AS f
        WHERE f.turbine = v.turbine
            AND f.kind = 'anemometer_shift'
            AND v.year BETWEEN year(f.first_month) AND year(f.last_month)
    ) AS anemometer_in_doubt
FROM verification AS v
QUALIFY year = max(year) OVER (PARTITION BY turbine)
ORDER BY aep_ratio NULLS LAST, turbine;
