SELECT model, scored_on, n, mae_kw, mre_pct
FROM farm_model_comparison
ORDER BY n DESC, scored_on, mae_kw, model;
