-- What needs attention, one row per episode. Key: site, finding_id.
CREATE TABLE results.findings (
    finding_id VARCHAR NOT NULL, -- Stays the same while the episode goes on.
    turbine VARCHAR, -- The turbine's name; NULL for the whole farm.
    kind VARCHAR NOT NULL, -- underperformance, improvement, anemometer_shift, derating, icing, downtime or data_gap.
    first_month DATE, -- Month in which it began.
    last_month DATE, -- Last month in which it was seen.
    detected_month DATE, -- First month whose data was enough to report it.
    ongoing BOOLEAN, -- Whether it was still there when last seen.
    size_pct DOUBLE, -- Its size; a loss is negative.
    low_pct DOUBLE, -- Lower end of the size's 95 % interval.
    high_pct DOUBLE, -- Upper end of the size's 95 % interval.
    lost_kwh DOUBLE, -- Energy lost over the episode; a gain is negative.
    lost_value DOUBLE, -- lost_kwh at the site's price_per_mwh.
    evidence VARCHAR -- What was seen, in plain words.
);

-- Each year's measured curve against the warranted one. Key: site, turbine, year.
CREATE TABLE results.verification (
    turbine VARCHAR NOT NULL, -- The turbine's name.
    year INTEGER NOT NULL, -- Calendar year, in the site's time zone.
    f1 DOUBLE, -- First canonical correlation; tests shape and cannot see a loss.
    f2 DOUBLE, -- Second canonical correlation.
    wilks_1 DOUBLE, -- Wilks' lambda of both correlations.
    wilks_2 DOUBLE, -- Wilks' lambda of the second.
    p_1 DOUBLE, -- Bartlett's p-value for wilks_1.
    p_2 DOUBLE, -- Bartlett's p-value for wilks_2.
    aep_ratio DOUBLE, -- measured_aep_kwh over warranted_aep_kwh.
    aep_ratio_low DOUBLE, -- Lower end of its 95 % interval.
    aep_ratio_high DOUBLE, -- Upper end of its 95 % interval.
    measured_aep_kwh DOUBLE, -- Annual energy of the measured curve in a Rayleigh wind.
    warranted_aep_kwh DOUBLE, -- Annual energy of the warranted curve over the same bins.
    hours DOUBLE, -- Hours of operation behind the measured curve.
    verdict VARCHAR -- pass, fail, inconclusive or too_little_data.
);
