-- name: figures
    basis VARCHAR NOT NULL, -- time or energy.
    availability DOUBLE, -- By time, available_hours over those plus unavailable_hours. By energy, energy_kwh over that plus lost_kwh; NULL if the loss of over 1 % of the counted time is unknown.
    availability_low DOUBLE, -- The same if all unknown_hours were unavailable.
    availability_high DOUBLE, -- The same if all unknown_hours, unallocated_hours and guessed_hours were available.
    guarantee DOUBLE NOT NULL, -- The guaranteed availability of that contract year, as a share.
    verdict VARCHAR NOT NULL, -- met, missed or unknown.
    certainty VARCHAR NOT NULL, -- confirmed if availability_low and availability_high give the same verdict; otherwise unconfirmed.
    shortfall_kwh DOUBLE, -- energy_kwh * (guarantee / availability - 1), or 0 if the guarantee is met. It does not add up over months or turbines.
    shortfall_value DOUBLE, -- shortfall_kwh at the contract's price_per_mwh, or else the site's.
    available_hours DOUBLE NOT NULL, -- Hours running, waiting for wind, or in an available category.
    unavailable_hours DOUBLE NOT NULL, -- Hours that count against the guarantee.
    excluded_hours DOUBLE NOT NULL, -- Hours in an excluded category, or within an allowance.
    unknown_hours DOUBLE NOT NULL, -- Hours without data, which count neither way. With the three above, all hours of the period.
    allowance_hours DOUBLE NOT NULL, -- Hours of allowance used.
    unallocated_hours DOUBLE NOT NULL, -- The part of unavailable_hours with neither an alarm nor an agreement.
    guessed_hours DOUBLE NOT NULL, -- The part of unavailable_hours whose alarm code has only the default category.
    unknown_loss_hours DOUBLE NOT NULL, -- The part of unavailable_hours whose loss is unknown.
    energy_kwh DOUBLE NOT NULL, -- Net energy at the turbines.
    lost_kwh DOUBLE NOT NULL -- Energy lost while unavailable, as far as it is known.

-- name: tables
-- Each turbine's months as a contract counts them. Key: site, contract, turbine, month.
CREATE OR REPLACE TABLE results.contract_availability (
    contract VARCHAR NOT NULL, -- The contract's name.
    turbine VARCHAR NOT NULL, -- The turbine's name.
    month DATE NOT NULL, -- First day of the month, in the site's time zone.
    year INTEGER NOT NULL, -- The contract year at the month's end, counted from 1.
{figures}
);

-- The same for the contract's turbines together. Key: site, contract, month.
CREATE OR REPLACE TABLE results.contract_farm (
    contract VARCHAR NOT NULL, -- The contract's name.
    month DATE NOT NULL, -- First day of the month, in the site's time zone.
    year INTEGER NOT NULL, -- The contract year at the month's end, counted from 1.
{figures}
);

-- Each contract year as it stood at the end of each month. Its last row is the year's result. Key: site, contract, year, turbine, month.
CREATE OR REPLACE TABLE results.contract_years (
    contract VARCHAR NOT NULL, -- The contract's name.
    year INTEGER NOT NULL, -- The contract year, counted from 1.
    turbine VARCHAR, -- The turbine's name; NULL for the contract's turbines together.
    month DATE NOT NULL, -- The sums run from first_day to this month's end, or to last_day if that is earlier.
    first_day DATE NOT NULL, -- The contract year's first day, in the site's time zone.
    last_day DATE NOT NULL, -- Its last day.
    is_latest BOOLEAN NOT NULL, -- Whether this is the year's last row so far. Filter on it for one row per year.
    is_over BOOLEAN NOT NULL, -- Whether the row covers the whole year.
{figures}
);

-- Each stop as a contract counts it: a row for each month and each way in which it counts. All other time is available. Key: site, contract, turbine, start_time.
CREATE OR REPLACE TABLE results.contract_stops (
    contract VARCHAR NOT NULL, -- The contract's name.
    turbine VARCHAR NOT NULL, -- The turbine's name.
    start_time TIMESTAMP NOT NULL, -- The start of this part, in UTC.
    end_time TIMESTAMP NOT NULL, -- Its end. Another stop may have some of the time between.
    month DATE NOT NULL, -- First day of its month, in the site's time zone.
    year INTEGER NOT NULL, -- Its contract year.
    stop_id VARCHAR, -- Its row in stops; NULL for running time that was reallocated, and for time before the data.
    hours DOUBLE NOT NULL, -- The hours that it counts for.
    counts_as VARCHAR NOT NULL, -- available, unavailable, excluded or unknown.
    in_allowance BOOLEAN NOT NULL, -- Whether it lies within its category's allowance.
    category VARCHAR NOT NULL, -- Its category under this contract.
    original_category VARCHAR NOT NULL, -- Its category before any agreement.
    source VARCHAR NOT NULL, -- Where original_category came from: as in stops, or running.
    agreement VARCHAR, -- The file and line that reallocated it; NULL if none did.
    note VARCHAR, -- The note in that line.
    lost_kwh DOUBLE, -- Energy lost in those hours, as far as it is known.
    unknown_loss_hours DOUBLE NOT NULL -- The part of hours whose loss is unknown.
);
