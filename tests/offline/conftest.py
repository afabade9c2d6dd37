# SPDX-License-Identifier: GPL-2.0-or-later
import pytest

from lib.numbering import Judge


@pytest.fixture(params=["lab", "elsewhere"])
def judge(request, scan, monkeypatch):
    return Judge(scan, monkeypatch, request.param)
