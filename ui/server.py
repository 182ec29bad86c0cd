"""How the server was launched."""

import functools
import ipaddress

import streamlit as st

from core.runtime.launch import Launch


@functools.cache
def launch() -> Launch:
    from starlette.formparsers import MultiPartParser

    # Past this size the server would buffer an upload in a temporary file, even when hosted.
    MultiPartParser.spool_max_size = 2**20 * (st.get_option("server.maxUploadSize") + 1)
    launched = Launch.current()
    for path in launched.plugins:
        from core.extending import load_plugin

        load_plugin(path)
    return launched


def is_hosted() -> bool:
    address = st.get_option("server.address") or ""
    try:
        loopback = address == "localhost" or ipaddress.ip_address(address).is_loopback
    except ValueError:
        loopback = False
    return launch().hosted or not loopback
