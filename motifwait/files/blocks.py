"""A stream as an iterator of byte blocks, with a look ahead and a view of it as a file."""

import io
from collections.abc import Iterator
from itertools import chain
from typing import Any, BinaryIO, TypeAlias

Blocks: TypeAlias = Iterator[bytes]

# Smaller blocks fit the cache better, but threads then lose more by handing over Python's lock.
BLOCK_BYTES = 1 << 21


def read_blocks(handle: Any) -> Blocks:
    """The content of a binary or text handle."""
    while block := handle.read(BLOCK_BYTES):
        yield block.encode(errors="surrogateescape") if isinstance(block, str) else block


def peek(blocks: Blocks, size: int) -> tuple[bytes, Blocks]:
    """The first `size` bytes (fewer only if the stream ends), and the stream, still whole."""
    taken, total = [], 0
    while total < size and (block := next(blocks, None)) is not None:
        taken.append(block)
        total += len(block)
    return b"".join(taken)[:size], chain(taken, blocks)


def skip(blocks: Blocks, size: int) -> Blocks:
    for block in blocks:
        if size < len(block):
            yield block[size:]
            break
        size -= len(block)
    yield from blocks


def as_file(blocks: Blocks) -> BinaryIO:
    return io.BufferedReader(_RawBlocks(blocks), 1 << 16)


class _RawBlocks(io.RawIOBase):
    def __init__(self, blocks: Blocks) -> None:
        self._blocks = filter(None, blocks)
        self._rest = memoryview(b"")

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        rest = self._rest or memoryview(next(self._blocks, b""))
        size = min(len(buffer), len(rest))
        buffer[:size] = rest[:size]
        self._rest = rest[size:]
        return size
