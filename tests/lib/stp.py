# SPDX-License-Identifier: GPL-2.0-or-later
"""The lab's configuration, with the partner on another kind of link."""
import pytest

from .tools import POLICY, SIGTRAN_2

over_tcp = pytest.mark.skipif(not SIGTRAN_2, reason="M3UA over TCP needs libosmo-sigtran 2")
THIRD_LINK = """ asp direct 3003 2905 m3ua
  local-ip 127.0.0.1
  remote-ip 127.0.0.1
  role sg
  sctp-role server
 as direct m3ua
  asp direct
  routing-key 3 3.3.3
 route-table system
"""


def config(protocol, client, transport="", more=""):
    is_ipa = protocol == "ipa"
    # As a client, the library labels SCCPlite from the override to the routing key.
    key, override = ("1.1.2", "2.2.2") if is_ipa and client else ("2.2.2", "1.1.2")
    return f"""log stderr
 logging level set-all notice
line vty
 no login
cs7 instance 0
 point-code 1.1.1
 asp core 3002 2905 m3ua
  local-ip 127.0.0.1
  remote-ip 127.0.0.1
  role sg
  sctp-role server
 as core m3ua
  asp core
  routing-key 2 1.1.2
 asp ipx 3001 {0 if client else 2906} {protocol} {transport}
  local-ip 127.0.0.1
  remote-ip 127.0.0.1
  role {"asp" if client else "sg"}
  sctp-role {"client" if client else "server"}
 as ipx {protocol}
  asp ipx
  routing-key {0 if is_ipa else 1} {key}
  {f"point-code override dpc {override}" if is_ipa else ""}
 route-table system
  update route 1.1.2 7.255.7 linkset core
  update route 2.2.2 7.255.7 linkset ipx
 listen m3ua 2905
  local-ip 127.0.0.1
 listen {protocol} 2906 {transport}
  local-ip 127.0.0.1
{more}{POLICY}"""
