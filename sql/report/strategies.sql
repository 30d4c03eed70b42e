SELECT
    strategy,
    sum(rejected) / nullif(sum(records), 0) AS rejected_share,
    median(scatter_kw) AS scatter_kw
FROM filter_comparison
GROUP BY strategy
ORDER BY scatter_kw, strategy;
