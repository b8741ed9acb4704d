"""Opens a page in headless Chromium, does what a reader would, and prints what happened as JSON.

Standard input holds a list of steps, each `[ACTION, ARGUMENT]`:

    open FRAGMENT       load the page afresh, at `#id` or at ``
    click SELECTOR      with the mouse
    press KEYS          key names, separated by spaces
    type TEXT           into the element that has the focus
    size WIDTHxHEIGHT   of the window
    scheme light|dark   the colours that the system prefers
    read EXPRESSION     add its value to `values`
    screenshot FILE     as PNG
"""

import argparse
import base64
import json
import os
import shutil
import signal
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

Message = dict[str, Any]

FLAGS = [
    "--headless",
    "--remote-debugging-pipe",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    # A request that a page should not have made is recorded, and goes nowhere.
    "--host-resolver-rules=MAP * ~NOTFOUND",
]
# Chromium speaks on descriptors 3 and 4, which subprocess cannot assign.
REDIRECT = 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1'
KEY_CODES = {"Tab": 9, "Enter": 13, "Escape": 27, "Home": 36, "ArrowDown": 40}
# A click changes the address at once, but the page hears of it in a later task.
SETTLE = "new Promise((done) => requestAnimationFrame(() => setTimeout(done)))"
PATIENCE_SECONDS = 120


class Tab:
    def __init__(self, process: subprocess.Popen[bytes], page: Path) -> None:
        assert process.stdin and process.stdout
        self.commands, self.replies = process.stdin, process.stdout
        self.address = page.resolve().as_uri()
        self.unread = b""
        self.sent = 0
        self.is_loaded = False
        self.values: list[object] = []
        self.errors: list[str] = []
        self.requests: list[str] = []
        self.session: Message = {}
        target = self.call("Target.createTarget", url="about:blank")["targetId"]
        self.session = self.call("Target.attachToTarget", targetId=target, flatten=True)
        for domain in ("Page", "Runtime", "Log", "Network"):
            self.call(f"{domain}.enable")

    def receive(self) -> Message:
        while b"\0" not in self.unread:
            chunk = os.read(self.replies.fileno(), 1 << 16)
            if not chunk:
                sys.exit("Chromium ended before it answered")
            self.unread += chunk
        text, self.unread = self.unread.split(b"\0", 1)
        message: Message = json.loads(text)
        details = message.get("params", {})
        match message.get("method"):
            case "Page.loadEventFired":
                self.is_loaded = True
            case "Runtime.exceptionThrown" | "Runtime.consoleAPICalled" | "Log.entryAdded":
                self.errors.append(json.dumps(details))
            case "Network.requestWillBeSent":
                url = details["request"]["url"]
                if url != self.address and not url.startswith("data:"):
                    self.requests.append(url)
        return message

    def call(self, method: str, **parameters: object) -> Message:
        self.sent += 1
        command = {"id": self.sent, "method": method, "params": parameters, **self.session}
        self.commands.write(json.dumps(command).encode() + b"\0")
        self.commands.flush()
        while (reply := self.receive()).get("id") != self.sent:
            pass
        if "error" in reply:
            sys.exit(f"{method}: {reply['error']}")
        result: Message = reply["result"]
        return result

    def evaluate(self, code: str) -> Any:
        reply = self.call(
            "Runtime.evaluate", expression=code, returnByValue=True, awaitPromise=True
        )
        if "exceptionDetails" in reply:
            sys.exit(f"{code}: {reply['result'].get('description')}")
        return reply["result"].get("value")

    def load(self, url: str) -> None:
        self.is_loaded = False
        self.call("Page.navigate", url=url)
        while not self.is_loaded:
            self.receive()

    def click(self, selector: str) -> None:
        box = self.evaluate(
            f"""{{
              const target = document.querySelector({json.dumps(selector)});
              target.scrollIntoView({{block: "nearest"}});
              target.getClientRects()[0].toJSON();
            }}"""
        )
        x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
        for kind in ("mousePressed", "mouseReleased"):
            self.call("Input.dispatchMouseEvent", type=kind, x=x, y=y, button="left", clickCount=1)

    def press(self, key: str) -> None:
        text = key if len(key) == 1 else "\r" if key == "Enter" else ""
        identity = {"key": key, "windowsVirtualKeyCode": KEY_CODES.get(key, 0)}
        self.call("Input.dispatchKeyEvent", type="keyDown", text=text, **identity)
        self.call("Input.dispatchKeyEvent", type="keyUp", **identity)

    def perform(self, action: str, argument: str) -> None:
        match action:
            case "open":
                # Going from one fragment to another would not load the page again.
                self.load("about:blank")
                self.load(self.address + argument)
            case "click":
                self.click(argument)
            case "press":
                for key in argument.split():
                    self.press(key)
                    self.evaluate(SETTLE)
            case "type":
                self.call("Input.insertText", text=argument)
            case "size":
                width, height = map(int, argument.split("x"))
                metrics = {"width": width, "height": height, "deviceScaleFactor": 1}
                self.call("Emulation.setDeviceMetricsOverride", mobile=False, **metrics)
            case "scheme":
                feature = {"name": "prefers-color-scheme", "value": argument}
                self.call("Emulation.setEmulatedMedia", features=[feature])
            case "read":
                self.values.append(self.evaluate(argument))
            case "screenshot":
                picture = self.call("Page.captureScreenshot")["data"]
                Path(argument).write_bytes(base64.b64decode(picture))
            case _:
                sys.exit(f"unknown action: {action}")
        self.evaluate(SETTLE)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("page", type=Path)
    page = parser.parse_args().page
    steps = json.load(sys.stdin)
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if chromium is None:
        sys.exit("chromium is not on PATH")
    signal.signal(signal.SIGALRM, lambda *_: sys.exit("Chromium does not answer"))
    signal.alarm(PATIENCE_SECONDS)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        command = ["sh", "-c", REDIRECT, "sh", chromium, *FLAGS, f"--user-data-dir={profile}"]
        # Chromium refuses to start as root with its sandbox on.
        if os.geteuid() == 0:
            command.append("--no-sandbox")
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
            try:
                tab = Tab(process, page)
                tab.perform("size", "1400x900")
                for action, argument in steps:
                    tab.perform(action, argument)
            finally:
                process.terminate()
    json.dump({"values": tab.values, "errors": tab.errors, "requests": tab.requests}, sys.stdout)


if __name__ == "__main__":
    main()
