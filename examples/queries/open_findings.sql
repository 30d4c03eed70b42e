-- What needs attention now, costliest first?
SELECT
    coalesce(turbine, 'whole farm') AS turbine,
    kind,
    first_month AS since,
    size_pct,
    lost_kwh / 1000 AS lost_mwh,
    lost_value,
    evidence
FROM findings
WHERE ongoing AND kind <> 'improvement'
ORDER BY lost_kwh DESC NULLS LAST, finding_id;
