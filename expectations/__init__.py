"""Great Expectations suites for exports, readings and results."""
