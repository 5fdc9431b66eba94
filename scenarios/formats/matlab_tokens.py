"""The words of a MATLAB case file, one at a time."""

from __future__ import annotations

import re
from pathlib import Path

from cosim.errors import InputError

from ..problems import quoted

_TOKEN = re.compile(
    r"""(?P<skip>(?m:^[ \t]*+%\{[ \t]*+$)(?s:.*?)(?:(?m:^[ \t]*+%\}[ \t]*+$)|\Z)|[^\S\n]+|\.\.\..*\n?)
    |(?P<comment>[%\#].*)
    |(?P<function>function\b.*)
    |(?P<text>'(?:[^'\n]|'')*+'|"(?:[^"\n]|"")*+")
    |(?P<number>(?:[0-9]+(?:\.(?![*/^]|\.\.)[0-9]*)?|\.[0-9]+)(?:[eEdD][-+]?[0-9]+)?)
    |(?P<name>[A-Za-z]\w*(?:\.[A-Za-z]\w*)*)
    |(?P<mark>\.[*/^]|(?s:.))
    |(?P<end>\Z)""",
    re.VERBOSE,
)
_PLAIN_ROW = re.compile(r"[-+0-9.eE \t,]++(?=[;\n%\]])")


class Tokens:
    """`kind`, `text` and `line` are those of the next token. Spaces and comments are passed over."""

    def __init__(self, path: Path, source: str) -> None:
        self.path, self._source = path, source
        self._start = self._end = 0
        self.kind = self.text = ""
        self.line = 1
        self.follows_space = False
        self.comment = ""
        """The last one passed over."""
        self.take()

    @property
    def place(self) -> str:
        return f"{self.path}, line {self.line}"

    @property
    def precedes_space(self) -> bool:
        return self._source[self._end : self._end + 1].isspace()

    def take(self) -> str:
        taken, self.follows_space = self.text, False
        self.line += taken == "\n"
        while True:
            match = _TOKEN.match(self._source, self._end)
            assert match is not None
            self.kind, self.text, (self._start, self._end) = str(match.lastgroup), match[0], match.span()
            if self.kind not in ("skip", "comment"):
                return taken
            if self.kind == "comment":
                self.comment = self.text
            self.follows_space = True
            self.line += self.text.count("\n")

    def expect(self, text: str) -> None:
        if self.text != text:
            raise self.refusal()
        self.take()

    def take_plain_row(self) -> tuple[float, ...]:
        """The rest of a row if it holds only numbers, as nearly all do. Ten times as fast as token by token."""
        if not (match := _PLAIN_ROW.match(self._source, self._start)):
            return ()
        try:
            numbers = tuple(map(float, match[0].replace(",", " ").split()))
        except ValueError:
            return ()
        self._end = match.end()
        self.take()
        return numbers

    def refusal(self, word: str | None = None) -> InputError:
        word = word or self.text
        what = quoted(word) if word.strip() else "a statement that is cut short"
        return InputError(
            f"{self.place}: cannot read {what}: only numbers, quoted text and arithmetic on them are read, "
            "and no code is run"
        )
