SELECT
    month,
    time,
    residual_mean_kw,
    mean_lower_kw,
    mean_upper_kw,
    sqrt(greatest(residual_variance_kw2, 0)) AS spread_kw,
    sqrt(greatest(variance_upper_kw2, 0)) AS spread_upper_kw,
    out_of_control
FROM farm_control_chart
WHERE month BETWEEN $first AND $month
ORDER BY time;
