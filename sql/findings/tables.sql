-- Each finding month by month. Key: site, finding_id, month.
CREATE OR REPLACE TABLE results.finding_months (
    finding_id VARCHAR NOT NULL, -- The finding.
    month DATE NOT NULL, -- First day of the month, in the site's time zone.
    size_pct DOUBLE, -- The finding's size as far as this month.
    lost_kwh DOUBLE, -- This month's part of the finding's lost_kwh.
    hours DOUBLE, -- Hours of this month that the finding is about; NULL for a change in performance.
    unknown_hours DOUBLE, -- The part of hours whose loss is unknown.
    fleet_ratio DOUBLE, -- Energy for the measured wind against the neighbours, as tested. With one neighbour, that one's faults are not taken out.
    fleet_error DOUBLE, -- Standard error of its logarithm, from sampling the month's days.
    strong_ratio DOUBLE, -- fleet_ratio with the weight on strong wind, where an anemometer matters less.
    strong_error DOUBLE, -- Standard error of its logarithm.
    neighbour_power_ratio DOUBLE, -- Power against what the neighbours' power predicts.
    power_error DOUBLE, -- Standard error of its logarithm.
    neighbour_wind_ratio DOUBLE, -- Wind speed against what the neighbours' wind speed predicts.
    wind_error DOUBLE, -- Standard error of its logarithm.
    own_ratio DOUBLE, -- Energy over what the turbine's own baseline curve gives; for the farm, the median turbine's.
    own_error DOUBLE, -- Standard error of its logarithm.
    tested VARCHAR, -- The column in which the change was found: fleet_ratio or own_ratio. NULL if it was not found in a monthly series.
    scatter DOUBLE, -- The detector's standard deviation of the tested logarithm from month to month, as known before this month.
    weight DOUBLE, -- The month's weight in the size: the sum of weight * ln(tested ratio) over finding_series is ln(1 + findings.size_pct / 100). NULL if the size comes from elsewhere.
    level_before DOUBLE, -- The fitted level of the tested ratio that the size is counted from.
    fitted_ratio DOUBLE, -- The tested ratio as fitted, with all of the turbine's changes.
    share DOUBLE, -- The share of the change in force in this month: lost_kwh = sized_on_kwh * ((1 + findings.size_pct / 100) ^ -share - 1).
    sized_on_kwh DOUBLE -- The energy made without a known cause of loss, on which lost_kwh is sized.
);

-- The series behind each change in performance, in all months of its turbine: those before and after it too. Key: site, finding_id, month.
CREATE OR REPLACE TABLE results.finding_series (
    finding_id VARCHAR NOT NULL, -- The finding.
    month DATE NOT NULL, -- First day of the month, in the site's time zone.
    fleet_ratio DOUBLE, -- Energy for the measured wind against the neighbours, as tested. With one neighbour, that one's faults are not taken out.
    fleet_error DOUBLE, -- Standard error of its logarithm, from sampling the month's days.
    strong_ratio DOUBLE, -- fleet_ratio with the weight on strong wind, where an anemometer matters less.
    strong_error DOUBLE, -- Standard error of its logarithm.
    neighbour_power_ratio DOUBLE, -- Power against what the neighbours' power predicts.
    power_error DOUBLE, -- Standard error of its logarithm.
    neighbour_wind_ratio DOUBLE, -- Wind speed against what the neighbours' wind speed predicts.
    wind_error DOUBLE, -- Standard error of its logarithm.
    own_ratio DOUBLE, -- Energy over what the turbine's own baseline curve gives; for the farm, the median turbine's.
    own_error DOUBLE, -- Standard error of its logarithm.
    tested VARCHAR, -- The column in which the change was found: fleet_ratio or own_ratio. NULL if it was not found in a monthly series.
    scatter DOUBLE, -- The detector's standard deviation of the tested logarithm from month to month, as known before this month.
    weight DOUBLE, -- The month's weight in the size: the sum of weight * ln(tested ratio) over finding_series is ln(1 + findings.size_pct / 100). NULL if the size comes from elsewhere.
    level_before DOUBLE, -- The fitted level of the tested ratio that the size is counted from.
    fitted_ratio DOUBLE, -- The tested ratio as fitted, with all of the turbine's changes.
    share DOUBLE, -- The share of the change in force in this month: lost_kwh = sized_on_kwh * ((1 + findings.size_pct / 100) ^ -share - 1).
    sized_on_kwh DOUBLE -- The energy made without a known cause of loss, on which lost_kwh is sized.
);

-- The settings and versions under which the findings were drawn, defaults included. Key: site, section, setting.
CREATE OR REPLACE TABLE results.finding_settings (
    section VARCHAR NOT NULL, -- The table of site.toml, or versions.
    setting VARCHAR NOT NULL, -- Its key, or the name of the program.
    value VARCHAR NOT NULL -- The value, as JSON.
);

-- The charts that show each finding's evidence. Key: site, finding_id, exhibit.
CREATE OR REPLACE TABLE results.finding_exhibits (
    finding_id VARCHAR NOT NULL, -- The finding.
    exhibit VARCHAR NOT NULL, -- The chart's name within the finding.
    place INTEGER NOT NULL, -- Its order within the finding, from 1: the most telling first.
    title VARCHAR NOT NULL, -- The chart's heading.
    caption VARCHAR NOT NULL, -- What to see in it, and how that was measured.
    x_label VARCHAR NOT NULL, -- What x or day is in finding_points, with its unit.
    y_label VARCHAR NOT NULL -- What y is, with its unit.
);

-- The points of the charts in finding_exhibits. Key: site, finding_id, exhibit, place.
CREATE OR REPLACE TABLE results.finding_points (
    finding_id VARCHAR NOT NULL, -- The finding.
    exhibit VARCHAR NOT NULL, -- The chart.
    place INTEGER NOT NULL, -- The point's order within the chart, from 1.
    series VARCHAR NOT NULL, -- The name of its series.
    role VARCHAR NOT NULL, -- before, after or own for the turbine, reference for what it is held against, fit for a fitted level, or shaded for a stretch of x that is pointed out.
    style VARCHAR NOT NULL, -- How the series is drawn: line, points or bars.
    x DOUBLE, -- Its position; NULL in a chart over days.
    day DATE, -- Its day in a chart over days, in the site's time zone.
    y DOUBLE, -- Its value; NULL where unknown.
    x_end DOUBLE -- Where a shaded stretch ends.
);

-- When a turbine stood, was capped, had ice or sent nothing: a row per spell and UTC day.
CREATE OR REPLACE TABLE loss_spells (
    turbine VARCHAR NOT NULL,
    month DATE NOT NULL,
    kind VARCHAR NOT NULL, -- downtime, derating, icing or data_gap.
    start_time TIMESTAMP NOT NULL, -- Start of the first record.
    end_time TIMESTAMP NOT NULL, -- End of the last record.
    since TIMESTAMP NOT NULL, -- From when it may have lasted, as far as the month shows.
    until TIMESTAMP NOT NULL, -- Until when.
    hours DOUBLE NOT NULL,
    lost_kwh DOUBLE NOT NULL,
    made_kwh DOUBLE NOT NULL,
    unknown_hours DOUBLE NOT NULL, -- The part of hours whose loss is unknown.
    unusable_hours DOUBLE NOT NULL -- The part of hours without a usable wind speed and power.
);

-- How far a turbine's records reach into a month, and what it made while held back or set aside.
CREATE OR REPLACE TABLE month_extents (
    turbine VARCHAR NOT NULL,
    month DATE NOT NULL,
    recorded_until TIMESTAMP NOT NULL, -- End of the last record that is not missing.
    recorded_hours DOUBLE NOT NULL, -- Hours from the start of the month until then.
    explained_kwh DOUBLE NOT NULL -- Energy that no change in performance is sized on.
);
