SELECT
    finding_id,
    turbine,
    kind,
    strftime(first_month, '%Y-%m') AS first_month,
    strftime(last_month, '%Y-%m') AS last_month,
    round(size_pct, 1) AS size_pct,
    round(lost_kwh) AS lost_kwh,
    evidence
FROM results.findings
ORDER BY lost_kwh DESC NULLS LAST, finding_id;
