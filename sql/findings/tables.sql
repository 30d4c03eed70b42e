-- Each finding month by month. Key: site, finding_id, month.
CREATE OR REPLACE TABLE results.finding_months (
    finding_id VARCHAR NOT NULL, -- The finding.
    month DATE NOT NULL, -- First day of the month, in the site's time zone.
    size_pct DOUBLE, -- The finding's size as far as this month.
    lost_kwh DOUBLE, -- This month's part of the finding's lost_kwh.
    hours DOUBLE, -- Hours of this month that the finding is about; NULL for a change in performance.
    unknown_hours DOUBLE -- The part of hours whose loss is unknown.
);
