-- Each finding month by month. Key: site, finding_id, month.
CREATE OR REPLACE TABLE results.finding_months (
    finding_id VARCHAR NOT NULL, -- The finding.
    month DATE NOT NULL, -- First day of the month, in the site's time zone.
    size_pct DOUBLE, -- The finding's size as far as this month.
    lost_kwh DOUBLE, -- This month's part of the finding's lost_kwh.
    hours DOUBLE, -- Hours of this month that the finding is about; NULL for a change in performance.
    unknown_hours DOUBLE -- The part of hours whose loss is unknown.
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
    role VARCHAR NOT NULL, -- before, after or own for the turbine, reference for what it is held against, or shaded for a stretch of x that is pointed out.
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
