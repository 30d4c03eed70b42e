"""Seeded random series whose beginning does not depend on their length."""

import zlib

import numpy as np
from scipy.signal import lfilter

from windvitals.config.signals import SLOT_H, SLOTS_PER_DAY
from windvitals.methods.records.arrays import FloatArray


class Noise:
    """The random streams of one owner, such as a turbine. Each purpose has its own."""

    def __init__(self, seed: int, owner: str, slots: int) -> None:
        self._seed, self._owner, self._slots = seed, owner, slots

    def stream(self, purpose: str) -> np.random.Generator:
        """A fresh generator, the same for the same seed, owner and purpose."""
        return np.random.default_rng([self._seed, zlib.crc32(f"{self._owner}/{purpose}".encode())])

    def white(self, purpose: str) -> FloatArray:
        """Independent standard normal values, one per slot."""
        return self.stream(purpose).standard_normal(self._slots)

    def red(self, purpose: str, memory_h: float) -> FloatArray:
        """A standard normal series whose autocorrelation falls to 1/e in `memory_h`."""
        return _autoregress(self.white(purpose), SLOT_H / memory_h)

    def slow(self, purpose: str, memory_days: float) -> FloatArray:
        """The same, drawn once a day and interpolated."""
        shocks = self.stream(purpose).standard_normal(self._slots // SLOTS_PER_DAY + 1)
        daily = _autoregress(shocks, 1 / memory_days)
        within_day = np.arange(SLOTS_PER_DAY) / SLOTS_PER_DAY
        return (daily[:-1, None] + np.diff(daily)[:, None] * within_day).ravel()

    def rose(self, purpose: str) -> FloatArray:
        """A smooth pattern over the 360 whole degrees, with mean 0 and standard deviation 1."""
        harmonics = np.arange(1, 5)[:, None]
        phase = self.stream(purpose).uniform(0, 2 * np.pi, harmonics.shape)
        pattern = (np.cos(harmonics * np.radians(np.arange(360)) + phase) / harmonics).sum(axis=0)
        return pattern / pattern.std()


def _autoregress(shocks: FloatArray, decay_per_step: float) -> FloatArray:
    kept = np.exp(-decay_per_step)
    fresh = np.sqrt(1 - kept**2)
    # The first value keeps its full variance, so the series is stationary from the start.
    return lfilter([fresh], [1, -kept], shocks, zi=[(1 - fresh) * shocks[0]])[0]
