-- Models of the farm's power from all wind speeds, scored on the end of the baseline. Key: site, model.
CREATE TABLE results.farm_model_comparison (
    model VARCHAR NOT NULL, -- The model.
    scored_on VARCHAR, -- Which rows were scored. Compare only models that share it.
    n INTEGER, -- Time stamps scored.
    n_relative INTEGER, -- Those above 1 % of capacity, on which the relative error is taken.
    k INTEGER, -- Neighbours of a k-NN model, chosen on validation data.
    mae_kw DOUBLE, -- Mean absolute error.
    ae_std_kw DOUBLE, -- Standard deviation of the absolute error.
    mre_pct DOUBLE, -- Mean relative error.
    re_std_pct DOUBLE -- Standard deviation of the relative error.
);

-- Principal components of the turbines' wind speeds on the baseline. Key: site, component.
CREATE TABLE results.farm_components (
    component INTEGER NOT NULL, -- 1 for the largest.
    eigenvalue DOUBLE, -- Eigenvalue of the correlation matrix.
    explained_pct DOUBLE, -- Share of the variance that it explains.
    cumulative_pct DOUBLE -- The same with all larger components.
);

-- The logistic farm curve a (1 + m exp(-x/tau)) / (1 + n exp(-x/tau)) of the first component x. Key: site.
CREATE TABLE results.farm_curve (
    a_kw DOUBLE, -- Power in high wind.
    m DOUBLE, -- Shape parameter of the numerator.
    n DOUBLE, -- Shape parameter of the denominator.
    tau DOUBLE, -- Scale, in the unit of the first component.
    rmse_kw DOUBLE -- Root mean square distance from the smoothed power.
);

-- Control charts of the farm's residual, with limits frozen on the baseline. Key: site, time.
CREATE TABLE results.farm_control_chart (
    month DATE NOT NULL, -- First day of the month, in the site's time zone.
    time TIMESTAMP NOT NULL, -- UTC start of the group of records.
    n INTEGER, -- Records in the group.
    turbines INTEGER, -- Turbines counted as measured. They stand in for the rest.
    power_kw DOUBLE, -- Mean farm power, with a missing, stopped or limited minority stood in for.
    expected_kw DOUBLE, -- Mean power of the farm curve.
    residual_mean_kw DOUBLE, -- Mean of expected less measured power; a loss is positive.
    mean_lower_kw DOUBLE, -- Lower control limit of the mean.
    mean_upper_kw DOUBLE, -- Upper control limit of the mean.
    residual_variance_kw2 DOUBLE, -- Variance of the residual in the group.
    variance_upper_kw2 DOUBLE, -- Upper control limit of the variance.
    out_of_control BOOLEAN -- Whether the mean or the variance is beyond a limit.
);

-- Runs of a loss that most turbines share: long ones, and those at a month's edge. Key: start_time.
CREATE TABLE farm_runs (
    month DATE NOT NULL, -- First day of the month, in the site's time zone.
    start_time TIMESTAMP NOT NULL, -- UTC start of the first record.
    end_time TIMESTAMP NOT NULL, -- UTC end of the last record.
    hours DOUBLE, -- Time out of control, pauses not counted.
    min_hours DOUBLE, -- The hours that make a run, joined across month ends, a finding.
    open_ended BOOLEAN, -- Whether it may go on in the next month.
    cause VARCHAR, -- stopped, curtailed, derated, icing or unexplained.
    turbine_share DOUBLE, -- Share of the reporting turbines that fell short.
    potential_kwh DOUBLE, -- Energy that the turbines' own curves give from start to end.
    lost_kwh DOUBLE -- Potential less measured energy.
);
