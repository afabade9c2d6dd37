# SPDX-License-Identifier: GPL-2.0-or-later
import pytest

from golden.release import NAMES, Release


@pytest.fixture(params=NAMES)
def release(request):
    return Release(request.param)
