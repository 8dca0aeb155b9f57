"""Decompression, chosen by the first bytes. A damaged archive is always an error."""

import re
from collections.abc import Callable
from typing import Any

from motifwait.errors import FileError, MotifwaitError
from motifwait.files.blocks import BLOCK_BYTES, Blocks, as_file, peek, read_blocks

_SIGNATURES = {
    "gzip": rb"\x1f\x8b",
    "bzip2": rb"BZh[1-9]",
    "xz": rb"\xfd7zXZ\x00",
    # Parallel compressors open the file with a skippable frame.
    "zstd": rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18",
}
_BGZF_START = re.compile(rb"\x1f\x8b\x08\x04.{8}BC", re.DOTALL)
_BGZF_END = bytes.fromhex("1f8b08040000000000ff0600424302001b0003000000000000000000")
_MOST_LAYERS = 3


def decompressed(blocks: Blocks, name: str) -> Blocks:
    """The stream with its compression removed; downloads are sometimes compressed twice."""
    for _ in range(_MOST_LAYERS):
        head, blocks = peek(blocks, 16)
        kind = next((kind for kind, start in _SIGNATURES.items() if re.match(start, head)), None)
        if kind is None:
            break
        if _BGZF_START.match(head):
            blocks = _with_bgzf_end(blocks)
        blocks = _unpacked(blocks, kind, name)
    return blocks


def _unpacked(blocks: Blocks, kind: str, name: str) -> Blocks:
    try:
        if kind == "bzip2":
            import bz2

            yield from _members(blocks, bz2.BZ2Decompressor)
        elif kind == "xz":
            import lzma

            yield from _members(blocks, lambda: lzma.LZMADecompressor(lzma.FORMAT_XZ))
        else:
            from xopen import xopen

            suffix = "gz" if kind == "gzip" else "zst"
            with xopen(as_file(blocks), "rb", threads=0, format=suffix) as handle:
                yield from read_blocks(handle)
    except (MotifwaitError, ImportError, MemoryError):
        raise
    except Exception as error:  # each back end has error classes of its own
        fault = "cut short" if isinstance(error, EOFError) else f"damaged ({error})"
        raise FileError(name, f"the {kind} data is {fault}; copy or download it again") from error


def _members(blocks: Blocks, new_decompressor: Callable[[], Any]) -> Blocks:
    # The standard file classes, which xopen uses, take a damaged later member for trailing
    # junk and end the file there without a word.
    member = None
    for block in blocks:
        while block := block if member else block.lstrip(b"\0"):
            member = member or new_decompressor()
            yield member.decompress(block, BLOCK_BYTES)
            while not member.eof and not member.needs_input:
                yield member.decompress(b"", BLOCK_BYTES)
            block, member = (member.unused_data, None) if member.eof else (b"", member)
    if member:
        raise EOFError


def _with_bgzf_end(blocks: Blocks) -> Blocks:
    # BGZF cut between two members is valid gzip; only the missing end marker shows the loss.
    size = len(_BGZF_END)
    tail = b""
    for block in blocks:
        tail = (tail + block[-size:])[-size:]
        yield block
    if tail != _BGZF_END:
        raise EOFError
