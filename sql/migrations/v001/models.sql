-- The power-curve methods, scored on the same records. Key: site, turbine, wind_source, method, evaluation.
CREATE TABLE results.model_comparison (
    turbine VARCHAR NOT NULL, -- The turbine's name.
    wind_source VARCHAR NOT NULL, -- nacelle or mast.
    method VARCHAR NOT NULL, -- The power-curve method.
    evaluation VARCHAR NOT NULL, -- in_sample, cross_validated or after_baseline.
    n INTEGER, -- Records scored; alike on both wind sources where the mast covers 80 % of them.
    mse_kw2 DOUBLE, -- Mean squared error.
    rmse_kw DOUBLE, -- Root mean squared error of the 10-minute power.
    mae_kw DOUBLE, -- Mean absolute error.
    bias_kw DOUBLE, -- Mean of predicted less measured power.
    improvement_pct DOUBLE, -- Fall in mse_kw2 against iec_bins on the same wind source.
    rank INTEGER, -- 1 for the lowest mse_kw2 of the turbine, wind source and evaluation.
    chosen BOOLEAN -- Whether this model gives the turbine's expected power.
);
