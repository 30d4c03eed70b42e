"""Methods that give points, with straight lines between them."""

from windvitals.methods.curves.interface import NotApplicable, SpeedOnly, Training, points_of
from windvitals.methods.fitting.bins import PointCurve
from windvitals.methods.fitting.knn import knn_curve
from windvitals.methods.fitting.representative import representative_points


def fit_iec_bins(training: Training) -> SpeedOnly:
    """Mean wind speed and mean power in 0.5 m/s bins, after IEC 61400-12-1."""
    return SpeedOnly(training.bins)


def fit_knn(training: Training) -> SpeedOnly:
    """Mean power of the k records nearest to each bin centre."""
    return _joined(knn_curve(training.wind_speed_ms, training.power_kw, training.settings.knn_k))


def fit_representative_points(training: Training) -> SpeedOnly:
    """Celeska's most representative record of each 1 m/s interval."""
    return _joined(representative_points(training.wind_speed_ms, training.power_kw))


def _joined(points: PointCurve) -> SpeedOnly:
    if not points.wind_speed_ms.size:
        raise NotApplicable("the records cover none of its points")
    return SpeedOnly(points_of(points))
