"""What all visitors share: how the server was launched, and its queue of jobs."""

import atexit
import functools
import ipaddress

import streamlit as st

from core.runtime.jobs import Queue
from core.runtime.launch import Launch

QUEUE = Queue()
atexit.register(QUEUE.close)


@functools.cache
def launch() -> Launch:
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
