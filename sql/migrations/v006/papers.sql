-- What the papers show, and the turbulence of a verification.

ALTER TABLE results.health_index ADD COLUMN knn_area_ratio DOUBLE;
ALTER TABLE results.health_index ADD COLUMN knn_distance_kw DOUBLE;
ALTER TABLE results.health_index_yearly ADD COLUMN knn_area_ratio DOUBLE;
ALTER TABLE results.health_index_yearly ADD COLUMN knn_distance_kw DOUBLE;
ALTER TABLE results.farm_model_comparison ADD COLUMN re_min_pct DOUBLE;
ALTER TABLE results.farm_model_comparison ADD COLUMN re_max_pct DOUBLE;
ALTER TABLE results.farm_control_chart ADD COLUMN first_component DOUBLE;
ALTER TABLE results.verification ADD COLUMN warranted_turbulence DOUBLE;
ALTER TABLE results.verification ADD COLUMN measured_turbulence DOUBLE;
ALTER TABLE results.verification ADD COLUMN normalised_share DOUBLE;
ALTER TABLE results.filter_comparison ADD COLUMN rejected_in_wind_share DOUBLE;

COMMENT ON COLUMN results.health_index.knn_area_ratio IS 'area_ratio of the k-nearest-neighbour curve, against the warranted curve or the baseline''s k-NN curve.';
COMMENT ON COLUMN results.health_index.knn_distance_kw IS 'distance_kw of the same.';
COMMENT ON COLUMN results.health_index_yearly.knn_area_ratio IS 'area_ratio of the k-nearest-neighbour curve, against the warranted curve or the baseline''s k-NN curve.';
COMMENT ON COLUMN results.health_index_yearly.knn_distance_kw IS 'distance_kw of the same.';
COMMENT ON COLUMN results.farm_model_comparison.re_min_pct IS 'The least relative error.';
COMMENT ON COLUMN results.farm_model_comparison.re_max_pct IS 'The greatest relative error.';
COMMENT ON COLUMN results.farm_control_chart.first_component IS 'Mean of the first principal component of the wind speeds: the x of farm_curve.';
COMMENT ON COLUMN results.verification.warranted_turbulence IS 'The turbulence intensity of the warranted curve, if site.toml states it.';
COMMENT ON COLUMN results.verification.measured_turbulence IS 'The median turbulence intensity of the judged records; NULL without wind_speed_std_ms.';
COMMENT ON COLUMN results.power_curves.method IS 'iec_bins, knn or warranted; for a year and the baseline also representative_points. The baseline has every method of model_comparison: for the others, its mean prediction in each bin.';
COMMENT ON COLUMN results.power_curves.n IS 'Records behind the point; 0 for a bin interpolated from its neighbours, and NULL for a model''s prediction.';
COMMENT ON COLUMN results.filter_comparison.scatter_kw IS 'Root mean square distance from their binned curve, of the kept records from cut-in up.';
COMMENT ON COLUMN results.verification.normalised_share IS 'The share of the judged records that were moved to warranted_turbulence.';
COMMENT ON COLUMN results.filter_comparison.rejected_in_wind_share IS 'The share that it rejects of the records from cut-in up.';
