SELECT turbine, month, signature FROM ledger WHERE kind = $kind;
