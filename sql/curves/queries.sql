-- What the curves analysis sums up.

-- name: model_comparison
INSERT INTO results.model_comparison BY NAME
WITH scores AS (
    -- Summed in order, so that the last digit does not depend on how the months arrived.
    SELECT
        turbine,
        wind_source,
        method,
        evaluation,
        sum(n) AS n,
        sum(squared_kw2 ORDER BY month) / sum(n) AS mse_kw2,
        sum(absolute_kw ORDER BY month) / sum(n) AS mae_kw,
        sum(error_kw ORDER BY month) / sum(n) AS bias_kw
    FROM model_errors
    WHERE n > 0
    GROUP BY ALL
)
SELECT
    s.*,
    sqrt(mse_kw2) AS rmse_kw,
    100 * (
        1 - mse_kw2 / nullif(max(mse_kw2) FILTER (method = 'iec_bins') OVER rivals, 0)
    ) AS improvement_pct,
    rank() OVER (rivals ORDER BY mse_kw2) AS rank,
    wind_source = 'nacelle' AND method = m.chosen AS chosen
FROM scores AS s
JOIN models AS m ON m.turbine = s.turbine AND m.stage = 'curves'
WINDOW rivals AS (PARTITION BY s.turbine, wind_source, evaluation);
