"""A small store with two portfolios, and ways to visit it. What "North" may not know has "zq" in its name."""

import html
import re
import socket
import time
from contextlib import contextmanager
from functools import lru_cache
from html.parser import HTMLParser
from threading import Thread

import numpy as np
import pandas as pd
import uvicorn
from fastapi.testclient import TestClient
from scipy.signal import lfilter

from windsite.domain.evidence import FlagPeriod
from windsite.services.access import users
from windsite.services.intake.ingest import ingest
from windsite.services.intake.requests import IngestRequest
from windsite.services.intake.submitting import submit_file
from windsite.services.library import portfolios
from windsite.services.stations import adjustments, managing
from windsite.services.worker.clock import work_here
from windsite.web.app import create_app
from windsite.web.config import Config

PASSWORD = "correct horse"
PEOPLE = {
    "viewer": ("viewer", []),
    "north": ("viewer", ["North"]),
    "south": ("viewer", ["Zq south"]),
    "editor": ("editor", []),
}
HEIGHTLESS = b"time,speed\n" + b"".join(
    b"2024-01-%02d %02d:00,%.1f\n" % (13 + n // 24, n % 24, 3 + n % 7) for n in range(240)
)


def statistics(*rows):
    """Rows of (name, k, c in m/s) at 10 m, a little apart on the map."""
    names, ks, cs = zip(*rows, strict=True)
    place = {"latitude": 35 + 0.3 * np.arange(len(rows)), "longitude": 9.5}
    return (
        pd.DataFrame({"station": names, "height_m": 10, "k": ks, "c": cs, **place})
        .to_csv(index=False)
        .encode()
    )


def mast_and_reference():
    """A year of hours that ends with a gap, and four years of a reference that shares its weather."""
    random = np.random.default_rng(7)
    times = pd.date_range("2020-01-01", "2023-12-31 23:00", freq="h")
    east, north = lfilter([0.31], [1, -0.95], random.standard_normal((2, len(times))))
    speed = pd.Series(6 * np.hypot(east, north), times)
    direction = pd.Series(np.degrees(np.arctan2(east, north)) % 360, times)
    top = speed * random.normal(1, 0.04, len(times))
    mast = pd.DataFrame({"Spd60m": top, "Spd40m": 0.94 * top, "Dir58m": direction}).loc["2023"]
    mast = mast.drop(mast.loc["2023-12-10":"2023-12-20"].index)
    reference = pd.DataFrame({"Spd50m": speed, "Dir50m": direction})
    return [frame.round(2).to_csv(index_label="Timestamp").encode() for frame in (mast, reference)]


@lru_cache
def stepped():
    """Files of a mast whose top cup reads 15% more from August 2023, a lidar beside it, and two references.

    The first reference reads a fifth less from 2013.
    """
    random = np.random.default_rng(5)
    times = pd.date_range("2007-01-01", "2023-12-31 23:00", freq="h", name="Timestamp")
    east, north = lfilter([0.31], [1, -0.95], random.standard_normal((2, len(times))))
    direction = pd.Series(np.degrees(np.arctan2(east, north)) % 360, times)

    def frame(*heights_m, noise=0.02):
        speeds = (6 * np.hypot(east, north) * (each / 60) ** 0.15 for each in heights_m)
        read = (speed * random.normal(1, noise, len(times)) for speed in speeds)
        return pd.DataFrame(
            dict(zip([f"Spd{h}m" for h in heights_m], read, strict=True)) | {"Dir38m": direction}
        )

    frames = {
        "mast": frame(60, 40, 20).loc["2023"].copy(),
        "lidar": frame(60, 100, 140).loc["2023-03":"2023-06"],
    }
    frames |= {"zq one": frame(50, noise=0.08), "zq two": frame(50, noise=0.25).loc["2019":]}
    frames["mast"].loc["2023-08":, "Spd60m"] *= 1.15
    frames["zq one"].loc["2013":, "Spd50m"] *= 0.8
    return {name: each.round(2).to_csv().encode() for name, each in frames.items()}


def fill(store):
    mast, reference = mast_and_reference()
    ingest(store, mast, "ridge.csv", IngestRequest(station="Ridge"))
    ingest(store, reference, "r.csv", IngestRequest(station="Zq reference", reference=True))
    ingest(store, statistics(("Bay", 2, 5), ("Zq peak", 2, 9), ("Zq plain", 2, 3)), "bay and zq sites.csv")
    managing.change_station(store, "Zq empty", managing.StationChange(), create=True)
    adjustments.add_flag(
        store, "Ridge", FlagPeriod("All", *pd.to_datetime(["2023-12-05", "2023-12-06"]), "ice")
    )
    portfolios.add_to_portfolio(store, "North", ["Ridge", "Bay"])
    portfolios.add_to_portfolio(store, "Zq south", ["Zq peak", "Zq plain"])
    submit_file(store, b"nothing to read", "zq broken.csv")
    work_here(store)


def add_people(store):
    """Returns each one's token."""
    for name, (role, granted) in PEOPLE.items():
        users.add_user(store, name, PASSWORD, role, granted)
    return {name: users.add_token(store, name) for name in PEOPLE}


_app = lru_cache(maxsize=2)(create_app)


def client_of(store, token=None, **config):
    """It runs no background thread unless it is entered."""
    headers = {"Authorization": f"Bearer {token}"} if token else {}
    return TestClient(
        _app(store, Config(**config)), "http://localhost", headers=headers, follow_redirects=False
    )


def log_in(client, name, password=PASSWORD):
    return client.post("/login", data={"name": name, "password": password})


def words(response):
    """A page's text, without its tags."""
    return " ".join(html.unescape(re.sub(r"<[^>]*>", "", response.text)).split())


class Page(HTMLParser):
    """A page's elements, and what a browser would send of the form whose action ends with `action`."""

    def __init__(self, response, action=None):
        super().__init__()
        self.elements, self.fields = [], {}
        self._action, self._inside, self._select = action, False, None
        self._area = None
        self.feed(response.text)

    def handle_starttag(self, tag, attrs):
        attrs = dict(attrs)
        self.elements.append((tag, attrs))
        if tag == "form":
            self._inside = bool(self._action) and attrs.get("action", "").split("?")[0].endswith(self._action)
        elif self._inside and tag == "input" and (attrs.get("type") != "checkbox" or "checked" in attrs):
            self.fields.setdefault(attrs["name"], []).append(attrs.get("value", ""))
        elif self._inside and tag == "textarea":
            self._area = self.fields.setdefault(attrs["name"], [])
        elif self._inside and tag == "select":
            self._select = self.fields.setdefault(attrs["name"], [])
            self._select.append(None)
        elif tag == "option" and self._select and (self._select[-1] is None or "selected" in attrs):
            self._select[-1] = attrs["value"]

    def handle_endtag(self, tag):
        if tag == "select":
            self._select = None
        self._area = None

    def handle_data(self, data):
        if self._area is not None:
            self._area.append(data)

    def addresses(self):
        return [attrs[key] for _, attrs in self.elements for key in ("href", "src") if key in attrs]


def submit(client, address, action, /, **changes):
    """Send a page's form as it stands, with some fields changed."""
    page = Page(client.get(address), action)
    target = next(
        a["action"]
        for tag, a in page.elements
        if tag == "form" and a.get("action", "").split("?")[0].endswith(action)
    )
    return client.post(target, data=page.fields | changes)


def stage(client, name, content):
    return client.post("/uploads", files={"file": (name, content)}).headers["location"]


def is_page(response):
    return response.headers.get("content-type", "").startswith("text/html")


def crawl(client, *starts, skip="^$"):
    """Every page, chart and download that links lead to. Sorting and paging through time are not followed."""
    found, due = {}, list(starts)
    while due:
        address = due.pop().partition("#")[0]
        endless = re.search(rf"sort=|group=|/(series|scatter)\?(?!csv)|{skip}", address)
        if address and address not in found and not endless and not address.startswith("/static/"):
            response = found[address] = client.get(address)
            due += Page(response).addresses() if is_page(response) else []
            due += [response.headers["location"]] if response.is_redirect else []
    return found


@contextmanager
def serving(app):
    """A real server on a free port of this machine. Yields its address."""
    with socket.create_server(("127.0.0.1", 0)) as listener:
        server = uvicorn.Server(uvicorn.Config(app, log_config=None))
        thread = Thread(target=server.run, args=([listener],))
        thread.start()
        try:
            while not server.started and thread.is_alive():
                time.sleep(0.02)
            yield f"http://127.0.0.1:{listener.getsockname()[1]}"
        finally:
            server.should_exit = True
            thread.join()
