SELECT state, sum(records) AS records, sum(records) / sum(sum(records)) OVER () AS share
FROM filter_summary
WHERE month = $month AND records > 0
GROUP BY state
ORDER BY records DESC, state;
