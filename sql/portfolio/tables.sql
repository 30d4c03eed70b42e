-- Only in a portfolio: how each site stands, and its figures of the portfolio's month. Key: site.
CREATE TABLE results.portfolio_sites (
    folder VARCHAR NOT NULL, -- Where the site is.
    status VARCHAR NOT NULL, -- done, set_aside or failed. A failed site has its earlier results, if any.
    message VARCHAR, -- Why it failed, or the first of what it had to leave undone.
    data_until TIMESTAMP, -- UTC end of its last published record.
    is_late BOOLEAN, -- Whether that is over a day before the end of the month that is due.
    month DATE, -- The portfolio's month. The figures below are NULL if the site has no records in it.
    turbines INTEGER, -- Its turbines.
    rated_power_kw DOUBLE, -- Their rated power together.
    energy_kwh DOUBLE, -- The sum of availability.energy_kwh.
    lost_kwh DOUBLE, -- The sum of availability.lost_kwh: losses with a known cause.
    underperformance_kwh DOUBLE, -- The month's further loss to confirmed underperformance.
    lost_value DOUBLE, -- Both losses at the site's price. Add it up only within one currency.
    currency VARCHAR, -- Of lost_value, in capitals.
    budget_kwh DOUBLE, -- The month's budget.
    actual_kwh DOUBLE, -- What is held against it: the meter's energy, where there is one.
    available_hours DOUBLE, -- The sum over its turbines.
    unavailable_hours DOUBLE, -- The sum over its turbines.
    coverage DOUBLE -- Share of the month with a usable wind speed and power.
);
