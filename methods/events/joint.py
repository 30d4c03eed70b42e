"""One result for an event on several turbines."""

from collections.abc import Sequence

import numpy as np

from windvitals.methods.events.result import Estimate, Result

# Tests side by side share references and weather. Two that share their only reference have half
# of their variance in common, and that is assumed for every pair.
CORRELATION = 0.5


def joint_estimate(estimates: Sequence[Estimate], annual_kwh: Sequence[float]) -> Estimate:
    """The change in the turbines' summed energy.

    With weights w by annual energy and half-widths h: h² = ρ (Σ w h)² + (1 − ρ) Σ (w h)².
    """
    weights = np.array(annual_kwh) / sum(annual_kwh)
    parts = weights * [estimate.half_width for estimate in estimates]
    variance = CORRELATION * parts.sum() ** 2 + (1 - CORRELATION) * (parts**2).sum()
    return Estimate(float(weights @ [e.change for e in estimates]), float(np.sqrt(variance)))


def estimate_after(results: Sequence[Result], more_days: int = 0) -> Estimate:
    """Today's joint change, with the interval to expect after so many more days."""
    estimates = [
        Estimate(r.uplift.change, r.half_width_after(min(more_days, r.design.days_left)))
        for r in results
    ]
    return joint_estimate(estimates, [result.annual_kwh for result in results])
