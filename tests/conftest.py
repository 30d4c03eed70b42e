import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("quick", max_examples=30, derandomize=True, deadline=None, database=None)
settings.load_profile("quick")


@pytest.fixture(scope="session")
def real_data():
    """The folder of public data sets."""
    folder = os.environ.get("WINDVITALS_REAL_DATA")
    if not folder:
        pytest.skip("set WINDVITALS_REAL_DATA to the folder of public data sets")
    return Path(folder).resolve()
