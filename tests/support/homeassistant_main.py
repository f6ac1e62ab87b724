"""Home Assistant's own main(), in a process that cannot reach beyond loopback."""

import sys

import pycares
from homeassistant.__main__ import main

LOCAL_HOSTS = {"127.0.0.1", "::1", "localhost", None}


def refuse_other_hosts(event, arguments):
    if event == "socket.getaddrinfo":
        host = arguments[0]
    elif event in ("socket.connect", "socket.sendto") and isinstance(arguments[1], tuple):
        host = arguments[1][0]
    else:
        return
    if host not in LOCAL_HOSTS:
        raise PermissionError(f"the tests stay on loopback, so not {host}")


def audited(lookup):
    def call(channel, host, *arguments, **options):
        sys.audit("socket.getaddrinfo", host)
        return lookup(channel, host, *arguments, **options)

    return call


# aiohttp resolves names in C, where no hook sees it.
for name in ("getaddrinfo", "query"):
    setattr(pycares.Channel, name, audited(getattr(pycares.Channel, name)))
sys.addaudithook(refuse_other_hosts)
sys.exit(main())
