"""From the bytes of a CSV file to rows of text."""

import codecs
import csv
import re
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import chain, islice, takewhile
from pathlib import Path

from sitegrid.core import limits
from sitegrid.inputs.tables.rows import HEADER_SEARCH_ROWS, Rows, TableStart
from sitegrid.inputs.tables.table_file import TableFile

DELIMITERS = ",;\t|"
_BLOCK_BYTES = 1 << 20
_MOST_COMMENT_LINES = 1000
_END_MARK = "\uffff"
# Western text has its accents one or two at a time. A longer run means another code page, and a pair of bytes from
# UTF-8 means a damaged file. Windows-1252 would read both as nonsense, without an error.
_NOT_WESTERN = re.compile(rb"(?!\xa0\xa0)[\x80-\xff]{3}|[\xc2\xc3][\x80-\xbf]|[\x82\x83][A-Za-z][\x82\x83]")


def text_starts(file: TableFile) -> list[TableStart]:
    """Return each of the first lines, split at each possible delimiter. Earlier and wider rows come first."""
    encoding = _find_encoding(file)
    first_lines = islice(_read_lines(file, encoding), _MOST_COMMENT_LINES)
    comments = sum(1 for _ in takewhile(lambda line: line.lstrip('"').startswith("#"), first_lines))
    head = list(islice(_read_lines(file, encoding), comments + HEADER_SEARCH_ROWS))
    starts = _starts_in(file, encoding, head, unquote=False)
    unquoted_head = [_unquoted(line) for line in head]
    if unquoted_head != head:
        starts += _starts_in(file, encoding, unquoted_head, unquote=True)
    if not starts and "".join(head).strip(f'{DELIMITERS}" \n'):
        raise file.error("is not a well-formed table")
    return starts


def _find_encoding(file: TableFile) -> str:
    """Return the encoding from the setting or from the first bytes, if the whole file can be decoded with it."""
    first_bytes = next(_read_blocks(file))[:4]
    if file.encoding:
        encoding = file.encoding
    elif first_bytes in (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE):
        encoding = "utf-32"
    elif first_bytes.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif b"\0" in first_bytes[:2]:
        encoding = "utf-16-be" if first_bytes[0] == 0 else "utf-16-le"
    else:
        encoding = "utf-8"
    if _can_decode(file, encoding):
        return encoding
    if encoding == "utf-8" and not file.encoding:
        if _can_decode(file, "cp1252") and not any(map(_NOT_WESTERN.search, _read_blocks(file))):
            return "cp1252"
        encoding = "utf-8 or cp1252"
    raise file.error(
        f"is neither an xlsx workbook nor text in {encoding}. Save it as UTF-8, or set {file.setting('encoding')}"
    )


def _read_blocks(file: TableFile) -> Iterator[bytes]:
    with Path(file.path).open("rb") as stream:
        yield from iter(partial(stream.read, _BLOCK_BYTES), b"")


def _can_decode(file: TableFile, encoding: str) -> bool:
    try:
        return not any("\0" in text for text in codecs.iterdecode(_read_blocks(file), encoding))
    except UnicodeError:
        return False


def _read_lines(file: TableFile, encoding: str) -> Iterator[str]:
    """Yield the lines, without byte-order marks and the end-of-file character of old Windows programs."""
    with Path(file.path).open(encoding=encoding) as stream:
        lines = iter(partial(stream.readline, limits.LINE_CHARACTERS), "")
        for number, line in enumerate(lines, start=1):
            if len(line) == limits.LINE_CHARACTERS:
                raise file.error(f"the line is longer than the limit of {limits.LINE_CHARACTERS:,} characters", number)
            yield line.lstrip("\ufeff").rstrip("\x1a")


def _unquoted(line: str) -> str:
    """Remove quotes around a whole line. A spreadsheet adds them when it expected another delimiter."""
    match = re.fullmatch(r'"((?:[^"]|"")*+)";*\n?', line)
    return match[1].replace('""', '"') + "\n" if match else line


def _starts_in(file: TableFile, encoding: str, head: list[str], unquote: bool) -> list[TableStart]:
    starts = []
    is_comment = [line.lstrip('"').startswith("#") for line in head]
    for skipped in range(len(head)):
        # Some programs write the header as a comment, but then as the last one.
        if skipped + 1 < len(head) and all(is_comment[: skipped + 2]):
            continue
        for delimiter in DELIMITERS:
            cells = _first_row(head[skipped:], delimiter)
            if any(map(str.strip, cells)):
                read_rows = partial(_read_rows, file, encoding, delimiter, skipped, unquote)
                starts.append(TableStart(cells, head[:skipped], read_rows, delimiter, encoding))
    return sorted(starts, key=lambda start: (len(start.lines_above), -len(start.cells)))


def _first_row(lines: Sequence[str], delimiter: str) -> list[str]:
    try:
        return next(csv.reader(lines, delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        return []


def _read_rows(file: TableFile, encoding: str, delimiter: str, skipped: int, unquote: bool) -> Rows:
    lines: Iterator[str] = islice(_read_lines(file, encoding), skipped, None)
    if unquote:
        lines = map(_unquoted, lines)
    # After a quote that is never closed, the rest of the file is one cell. The end mark then lies inside that cell.
    reader = csv.reader(chain(lines, [_END_MARK]), delimiter=delimiter, skipinitialspace=True)
    line = skipped + 1
    try:
        for row in reader:
            if row == [_END_MARK]:
                return
            if row and row[-1].endswith(_END_MARK):
                raise csv.Error("a quote is not closed")
            yield line, row
            line = skipped + reader.line_num + 1
    except csv.Error as error:
        raise file.error(f"is not a well-formed table: {error}", line) from None
