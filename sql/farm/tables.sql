-- The end of the baseline as the model k-NN-P1 predicts it, trained on the rest. Key: site, time.
CREATE OR REPLACE TABLE results.farm_predictions (
    time TIMESTAMP NOT NULL, -- UTC start of the record.
    mean_wind_ms DOUBLE, -- Mean of the turbines' wind speeds.
    power_kw DOUBLE, -- The farm's observed power.
    predicted_kw DOUBLE, -- The model's prediction.
    relative_error_pct DOUBLE -- Their distance over the observed power; NULL under 1 % of capacity.
);

-- The records of farm_predictions with a relative error above 15 %. Key: site, quantity.
CREATE OR REPLACE TABLE results.farm_outliers (
    quantity VARCHAR NOT NULL, -- A column of farm_predictions.
    n INTEGER, -- The number of those records.
    mean DOUBLE, -- The quantity's mean over them.
    std DOUBLE, -- Its standard deviation.
    min DOUBLE, -- Its least value.
    max DOUBLE -- Its greatest value.
);
