"""The report in headless Chromium, driven through its debugging pipe."""

import json
import os
import shutil
import subprocess
from itertools import count

import pytest

from cgeblocks.report import write_report

SCRIPT = "<script>alert(1)</script>"
_FLAGS = [
    *("--headless", "--no-sandbox", "--disable-gpu", "--remote-debugging-pipe"),
    *("--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND"),
]
_COMPLAINTS = (
    "Log.entryAdded",
    "Runtime.exceptionThrown",
    "Runtime.consoleAPICalled",
    "Page.javascriptDialogOpening",
)


class Browser:
    def __init__(self, process):
        self._process, self._ids, self._session, self._unread = process, count(1), {}, b""
        self.events = []
        target = self.call("Target.createTarget", url="about:blank")
        self._session = self.call("Target.attachToTarget", **target, flatten=True)
        for domain in ("Page", "Network", "Log", "Runtime"):
            self.call(f"{domain}.enable")

    def call(self, method, **params):
        message = {"id": next(self._ids), "method": method, "params": params, **self._session}
        self._process.stdin.write(json.dumps(message).encode() + b"\0")
        while (reply := self._receive()).get("id") != message["id"]:
            pass
        return reply["result"]

    def open(self, file, width):
        """What the page asked for, and what it complained of."""
        size = {"width": width, "height": 800, "deviceScaleFactor": 1, "mobile": False}
        self.call("Emulation.setDeviceMetricsOverride", **size)
        self.events.clear()
        self.call("Page.navigate", url=file.as_uri())
        while not self._seen("Page.loadEventFired", "Page.javascriptDialogOpening"):
            self._receive()
        assert not self._seen("Page.javascriptDialogOpening")
        self.evaluate("document.querySelectorAll('details').forEach(each => each.open = true)")
        urls = [
            each["params"]["request"]["url"] for each in self._seen("Network.requestWillBeSent")
        ]
        return [url for url in urls if url != "data:,"], self._seen(*_COMPLAINTS)

    def evaluate(self, expression):
        reply = self.call("Runtime.evaluate", expression=expression, returnByValue=True)
        assert "exceptionDetails" not in reply
        return reply["result"].get("value")

    def _seen(self, *methods):
        return [event for event in self.events if event.get("method") in methods]

    def _receive(self):
        while b"\0" not in self._unread:
            more = self._process.stdout.read(65536)
            assert more, "Chromium has stopped"
            self._unread += more
        text, _, self._unread = self._unread.partition(b"\0")
        self.events.append(json.loads(text))
        return self.events[-1]


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if not program and os.environ.get("CI") != "true":
        pytest.skip("Chromium is not installed")
    profile = f"--user-data-dir={tmp_path_factory.mktemp('profile')}"
    # It reads commands from descriptor 3 and answers on 4, and exits when they close.
    command = ["sh", "-c", 'exec "$@" 3<&0 4>&1 >/dev/null 2>&1', "sh", program, profile, *_FLAGS]
    with subprocess.Popen(command, 0, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        yield Browser(process)


@pytest.fixture(scope="module")
def page(marked_up):
    return write_report(marked_up)


def test_the_browser_would_notice_a_request_and_an_error(browser, tmp_path):
    (tmp_path / "bad.html").write_text('<img src="absent.png"><script>absent()</script>')
    requests, complaints = browser.open(tmp_path / "bad.html", 800)
    assert (tmp_path / "absent.png").as_uri() in requests
    assert "Runtime.exceptionThrown" in {each["method"] for each in complaints}


@pytest.mark.parametrize("width", [1400, 360])
def test_it_opens_offline_and_fits_the_window(browser, page, width):
    assert browser.open(page, width) == ([page.as_uri()], [])
    assert browser.evaluate("document.documentElement.scrollWidth") <= width
    cut_off = """[...document.querySelectorAll('svg text')].filter(text => {
        const own = text.getBoundingClientRect(), all = text.closest('svg').getBoundingClientRect();
        return own.left < all.left - 1 || own.right > all.right + 1 || own.bottom > all.bottom + 1;
    }).map(text => text.textContent)"""
    assert browser.evaluate(cut_off) == []
    ids = browser.evaluate("[...document.querySelectorAll('[id]')].map(each => each.id)")
    assert len(set(ids)) == len(ids) > 100


def test_markup_shows_as_text(browser, page):
    browser.open(page, 1400)
    assert browser.evaluate("document.querySelectorAll('script, img').length") == 0
    text = browser.evaluate("document.body.innerText")
    for place in ("description", "scenario", "title", "credit"):
        assert f"{place} {SCRIPT}" in text
    drawn = browser.evaluate("[...document.querySelectorAll('svg text')].map(t => t.textContent)")
    assert {f"1 {SCRIPT}", '_"><img src=x>', r"$\frac$ & co", 'a id="b" url(#c)'} <= set(drawn)
