-- What the report shows of the filters analysis.

-- name: states
SELECT state, sum(records) AS records, sum(records) / sum(sum(records)) OVER () AS share
FROM filter_summary
WHERE month = $month AND records > 0
GROUP BY state
ORDER BY records DESC, state;

-- name: strategies
SELECT
    strategy,
    sum(rejected) / nullif(sum(records), 0) AS rejected_share,
    median(scatter_kw) AS scatter_kw
FROM filter_comparison
GROUP BY strategy
ORDER BY scatter_kw, strategy;

-- name: turbine_strategies
SELECT turbine, strategy, source, rejected_share, rejected_in_wind_share, scatter_kw
FROM filter_comparison
ORDER BY turbine, scatter_kw, strategy;
