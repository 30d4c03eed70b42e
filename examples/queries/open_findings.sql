-- What needs attention now, costliest first? What is unconfirmed comes last, and has its energy and
-- money in columns of their own, so that a sum of lost_mwh claims nothing in doubt.
SELECT
    coalesce(turbine, CASE WHEN starts_with(signal, 'mast_') THEN 'mast' ELSE 'whole farm' END)
        AS turbine,
    kind,
    certainty,
    first_month AS since,
    size_pct,
    CASE WHEN certainty = 'confirmed' THEN lost_kwh / 1000 END AS lost_mwh,
    CASE WHEN certainty = 'confirmed' THEN lost_value END AS lost_value,
    CASE WHEN certainty IS DISTINCT FROM 'confirmed' THEN lost_kwh / 1000 END AS up_to_mwh,
    CASE WHEN certainty IS DISTINCT FROM 'confirmed' THEN findings.lost_value END AS up_to_value,
    evidence,
    advice
FROM findings
WHERE ongoing AND kind <> 'improvement'
ORDER BY certainty IS DISTINCT FROM 'confirmed', lost_kwh DESC NULLS LAST, finding_id;
