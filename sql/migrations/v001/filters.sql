-- How many records got each state. Key: site, turbine, month, state.
CREATE TABLE results.filter_summary (
    turbine VARCHAR NOT NULL, -- The turbine's name.
    month DATE NOT NULL, -- First day of the month, in the site's time zone.
    state VARCHAR NOT NULL, -- The state of the records.
    records INTEGER, -- 10-minute records in this state.
    total_records INTEGER, -- 10-minute slots in the month.
    share DOUBLE -- records over total_records.
);

-- What each filtering strategy rejects from the baseline, and the scatter it leaves. Key: site, turbine, strategy.
CREATE TABLE results.filter_comparison (
    turbine VARCHAR NOT NULL, -- The turbine's name.
    strategy VARCHAR NOT NULL, -- The filtering strategy; default is the one configured in site.toml.
    source VARCHAR, -- Whose strategy it is: llombart, celeska, poster or windvitals.
    records INTEGER, -- Records offered to it: those with a possible wind speed and power.
    rejected INTEGER, -- Records it rejects.
    rejected_share DOUBLE, -- rejected over records.
    scatter_kw DOUBLE -- Root mean square distance of the kept records from their binned curve.
);
