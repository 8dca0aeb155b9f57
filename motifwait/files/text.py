"""Text as people save it, turned into UTF-8 with plain line ends."""

import codecs
import re

from motifwait.errors import FileError
from motifwait.files.blocks import Blocks, peek

_NOT_TEXT = {
    rb"PK(\x03\x04|\x05\x06)": "a zip archive or workbook; unzip it, or save the sheet as CSV",
    rb"\xd0\xcf\x11\xe0": "an Excel workbook or Word document; save it as CSV or plain text",
    rb"\{\\rtf": "a rich text document; save it as plain text",
    rb"%PDF-": "a PDF document, not plain text",
    rb"7z\xbc\xaf|Rar!\x1a": "a 7-Zip or RAR archive; unpack it first",
    rb".{257}ustar(\x00| {2}\x00)": "a tar archive; unpack it first",
    rb"BAM\x01|CRAM[\x01-\x04]": "an alignment file; convert it with `samtools fasta`",
}
_WEB_PAGE = re.compile(rb"\s*<(!doctype|!--|\?xml|html|head|body|title|h1|pre|div|p)\b", re.I)
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
# The joiners U+200C and U+200D stay: they are part of the spelling of some names.
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u2060\u00ad]")
_WIDE_SPACE = re.compile("[\u00a0\u2000-\u200a\u202f\u3000]")
_LEGACY = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
_SAMPLE_BYTES = 1024


def plain_text(blocks: Blocks, name: str) -> Blocks:
    """The stream as UTF-8 (bytes of a legacy encoding pass through) with only LF line ends."""
    head, blocks = peek(blocks, _SAMPLE_BYTES)
    for start, what in _NOT_TEXT.items():
        if re.match(start, head, re.DOTALL):
            raise FileError(name, f"this is {what}")
    head, blocks = peek(_unix_lines(_transcoded(blocks, _encoding(head), name)), _SAMPLE_BYTES)
    if _WEB_PAGE.match(head):
        raise FileError(name, "this is an HTML or XML page, perhaps the error page of a download")
    if b"\0" in head:
        raise FileError(name, "this is binary data in no format that motifwait reads")
    return blocks


def decoded(text: bytes) -> str:
    """UTF-8, with any byte that is not valid there read as Windows-1252."""
    try:
        return text.decode()
    except UnicodeDecodeError:
        return text.decode(errors="surrogateescape").translate(_LEGACY)


def _encoding(head: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return encoding
    # UTF-16 without a mark: every other byte of ASCII text is zero.
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > 0.4 * len(head) and min(even, odd) < 0.05 * len(head):
        return "utf-16-le" if odd > even else "utf-16-be"
    return "utf-8"


def _transcoded(blocks: Blocks, encoding: str, name: str) -> Blocks:
    narrow = encoding == "utf-8"
    decoder = codecs.getincrementaldecoder(encoding)("surrogateescape" if narrow else "strict")
    try:
        for block in blocks:
            if narrow and block.isascii() and not decoder.getstate()[0]:
                yield block
            else:
                text = _WIDE_SPACE.sub(" ", _INVISIBLE.sub("", decoder.decode(block)))
                yield text.encode(errors="surrogateescape")
        yield decoder.decode(b"", final=True).encode(errors="surrogateescape")
    except UnicodeDecodeError as error:
        raise FileError(name, f"the {encoding} text is cut short or damaged") from error


def _unix_lines(blocks: Blocks) -> Blocks:
    after_return = False
    for block in filter(None, blocks):
        split_pair = after_return and block.startswith(b"\n")
        after_return = block.endswith(b"\r")
        if split_pair:
            block = block[1:]
        yield block.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in block else block
