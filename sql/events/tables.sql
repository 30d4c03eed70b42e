-- The before-and-after test of each upgrade and repair in the journal. Key: site, event, turbine.
CREATE OR REPLACE TABLE results.event_tests (
    event VARCHAR NOT NULL, -- The entry's name in the journal.
    turbine VARCHAR NOT NULL, -- The tested turbine.
    kind VARCHAR NOT NULL, -- upgrade or repair.
    event_date DATE NOT NULL, -- The day on which the work began.
    is_toggle BOOLEAN NOT NULL, -- Whether it is a toggle test. Then before means off, and after on.
    outcome VARCHAR NOT NULL, -- gain or loss if the interval leaves out zero; else too_early, no_change_shown or untestable.
    verdict VARCHAR NOT NULL, -- The result in plain words, or why there is none.
    certainty VARCHAR, -- confirmed, or unconfirmed where the change may not be the event's alone; NULL without a figure.
    uplift_pct DOUBLE, -- The change in annual energy; a loss is negative. NULL if the records give none.
    low_pct DOUBLE, -- Lower end of its 95 % interval.
    high_pct DOUBLE, -- Upper end of its 95 % interval.
    uplift_kwh_per_year DOUBLE, -- The change in a year of the long-term wind, without stops.
    low_kwh_per_year DOUBLE, -- Lower end of its 95 % interval.
    high_kwh_per_year DOUBLE, -- Upper end of its 95 % interval.
    uplift_value_per_year DOUBLE, -- uplift_kwh_per_year at the site's price_per_mwh.
    low_value_per_year DOUBLE, -- Lower end of its 95 % interval.
    high_value_per_year DOUBLE, -- Upper end of its 95 % interval.
    months_to_go INTEGER, -- If too_early, the months until a change of this size would show, or else until the test ends.
    is_final BOOLEAN, -- Whether the test has run its time, so that later months add nothing.
    before_from DATE, -- First day of the period before, in the site's time zone.
    before_to DATE, -- Its last day.
    after_from DATE, -- First day of the period after.
    after_to DATE, -- Its last day so far.
    hours_before DOUBLE, -- Hours compared before: those of the same season, if there are enough.
    hours_after DOUBLE, -- Hours compared after.
    reference_turbines VARCHAR, -- The references, separated by commas.
    placebos INTEGER, -- The number of its rows in event_placebos.
    expected_error_pct DOUBLE, -- The standard error from the records' scatter and the usual drift.
    placebo_factor DOUBLE, -- The placebos' factor on that error.
    degrees_of_freedom DOUBLE, -- Of Student's t, which times the two above is half the interval.
    finding_id VARCHAR, -- The finding that a repair ends, whose time is the period before.
    fault_pct DOUBLE, -- The change in annual energy that this fault had brought, measured in the same way.
    recovered_share DOUBLE, -- The share of the fault's loss that came back, roughly; NULL unless that loss is clear.
    remarks VARCHAR -- Doubts, the turbines left out as references, and what else a reader must know.
);

-- The joint result of each event on several turbines. Key: site, event.
CREATE OR REPLACE TABLE results.joint_event_tests (
    event VARCHAR NOT NULL, -- The entry's name in the journal.
    turbines INTEGER NOT NULL, -- The number of turbines that gave a figure, and so are in it.
    outcome VARCHAR NOT NULL, -- As in event_tests.
    verdict VARCHAR NOT NULL, -- The result in plain words, or why there is none.
    certainty VARCHAR, -- unconfirmed if any turbine's result is.
    uplift_pct DOUBLE, -- The change in the turbines' summed annual energy.
    low_pct DOUBLE, -- Lower end of its 95 % interval.
    high_pct DOUBLE, -- Upper end of its 95 % interval.
    uplift_kwh_per_year DOUBLE, -- The sum of the turbines' changes.
    low_kwh_per_year DOUBLE, -- Lower end of its 95 % interval.
    high_kwh_per_year DOUBLE, -- Upper end of its 95 % interval.
    uplift_value_per_year DOUBLE, -- uplift_kwh_per_year at the site's price_per_mwh.
    low_value_per_year DOUBLE, -- Lower end of its 95 % interval.
    high_value_per_year DOUBLE, -- Upper end of its 95 % interval.
    months_to_go INTEGER, -- As in event_tests.
    is_final BOOLEAN -- Whether every turbine's test has run its time.
);

-- What each test reads at dates and on turbines where nothing was done. Key: site, event, turbine, placebo_turbine, placebo_date.
CREATE OR REPLACE TABLE results.event_placebos (
    event VARCHAR NOT NULL, -- The entry's name in the journal.
    turbine VARCHAR NOT NULL, -- The tested turbine.
    placebo_turbine VARCHAR NOT NULL, -- The tested turbine before the work, or a reference against the other references.
    placebo_date DATE NOT NULL, -- The day on which the placebo's period after begins.
    uplift_pct DOUBLE NOT NULL, -- What it reads.
    expected_error_pct DOUBLE NOT NULL, -- Its own expected error, which is larger with fewer records or references.
    scaled_pct DOUBLE NOT NULL, -- uplift_pct times the test's expected error over its own: what to hold the result against.
    days_before INTEGER NOT NULL, -- Days with records before its date.
    days_after INTEGER NOT NULL -- Days with records after its date.
);

-- Each test's change by the references' wind speed. Key: site, event, turbine, wind_speed_ms.
CREATE OR REPLACE TABLE results.event_bins (
    event VARCHAR NOT NULL, -- The entry's name in the journal.
    turbine VARCHAR NOT NULL, -- The tested turbine.
    wind_speed_ms DOUBLE NOT NULL, -- Centre of a bin 1 m/s wide. The first and the last are open-ended.
    uplift_pct DOUBLE, -- The change in power. NULL with too few hours: the bins beside it then stand in.
    error_pct DOUBLE, -- Its standard error from the records' scatter alone.
    annual_kwh DOUBLE NOT NULL, -- A year's energy in this bin before the change, which is its weight.
    hours_before DOUBLE NOT NULL, -- Hours compared before.
    hours_after DOUBLE NOT NULL -- Hours compared after.
);

-- Each test's estimate from the records up to the end of each month, with today's references and placebos. Key: site, event, turbine, month.
CREATE OR REPLACE TABLE results.event_months (
    event VARCHAR NOT NULL, -- The entry's name in the journal.
    turbine VARCHAR NOT NULL, -- The tested turbine.
    month DATE NOT NULL, -- First day of the month, in the site's time zone.
    uplift_pct DOUBLE NOT NULL, -- The change in annual energy.
    low_pct DOUBLE NOT NULL, -- Lower end of its 95 % interval.
    high_pct DOUBLE NOT NULL -- Upper end of its 95 % interval.
);

-- A hash of the periods and references with which each event's rows were computed.
CREATE OR REPLACE TABLE event_designs (
    event VARCHAR NOT NULL,
    signature VARCHAR NOT NULL
);
