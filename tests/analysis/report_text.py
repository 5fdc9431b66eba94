"""Reads a page without a browser."""

import json
from html.parser import HTMLParser


class Page(HTMLParser):
    """A page's text, and the first of its charts and of its tables' rows that has each title."""

    def __init__(self, path):
        super().__init__()
        self.tags, self.text, self.scripts, self.charts, self.rows, self._open = [], "", [], {}, {}, (None, {})
        self.tables, self._heading = {}, None  # the same rows, by the heading of their table's first column
        self.feed(path.read_text(encoding="utf-8"))
        self.text = " ".join(self.text.split())

    def handle_starttag(self, tag, attrs):
        self._open = (tag, dict(attrs))
        self.tags.append(self._open)
        if tag == "table":
            self._heading = None
        elif tag == "tr":
            self._cells = []
        elif tag in ("th", "td"):
            self._cell_start = len(self.text)

    def handle_endtag(self, tag):
        self._open = (None, {})
        if tag in ("th", "td"):
            self._cells.append(self.text[self._cell_start :])
        elif tag == "tr":
            self.rows.setdefault(self._cells[0], self._cells[1:])
            self._heading = self._heading or self._cells[0]
            self.tables.setdefault(self._heading, {}).setdefault(self._cells[0], self._cells[1:])

    def handle_data(self, data):
        tag, attrs = self._open
        if attrs.get("type") == "application/json":
            self.charts.setdefault(self.tags[-2][1]["aria-label"], json.loads(data))
        elif tag == "script":
            self.scripts.append(data)
        elif tag != "style":
            self.text += data
