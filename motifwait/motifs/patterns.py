"""Motifs as people type them."""

import re
from dataclasses import dataclass
from functools import cache

from Bio.Data.IUPACData import ambiguous_dna_complement

from motifwait import limits
from motifwait.alphabet import DNA, IUPAC, as_dna, letter_meanings
from motifwait.errors import LimitError, MotifError, Notes, shortened

_PRIME = "['\u2019\u2018\u2032\u00b4`]"
_DASH = "[-\u2010-\u2015\u2212]?"
_FIVE_PRIME = rf"5{_PRIME}\s*{_DASH}\s*"
_THREE_PRIME = rf"\s*{_DASH}\s*3{_PRIME}"
_ENDS = re.compile(rf"^{_FIVE_PRIME}|{_THREE_PRIME}$")
# Cut marks within a site, and cut offsets beside it, as in GGTCTC(1/5).
_CUTS = re.compile("[\\^_\u2193\u2191\u25bc\u25b2]|\\(-?\\d+/-?\\d+\\)")
_LOOSE_SPACE = re.compile(rf"\s*[=|]\s*|{_FIVE_PRIME}|{_THREE_PRIME}")
_COMPLEMENT = str.maketrans(ambiguous_dna_complement)


@dataclass(frozen=True)
class Entry:
    """A motif as it was given. It can be read only once the alphabet is known."""

    name: str
    text: str
    enzyme: bool = False


@dataclass(frozen=True)
class Motif:
    name: str
    words: tuple[str, ...]

    @property
    def pattern(self) -> str:
        return "|".join(self.words)

    @property
    def label(self) -> str:
        """The name for a message, with the pattern if that says more."""
        if self.name in (self.pattern, self.words[0]):
            return shortened(self.name)
        return f"{shortened(self.name)} ({shortened(self.pattern)})"


def split_typed(text: str, notes: Notes) -> list[Entry]:
    """The entries of a list like `ACG, chi=GCTGGTGG, stop=TAA|TAG|TGA`."""
    if text.isalpha():
        return [Entry("", text)]
    entries: list[Entry] = []
    items = re.split(r"[,;\n]", text)
    for item in filter(None, map(str.strip, items)):
        tokens = _LOOSE_SPACE.sub(lambda match: "".join(match[0].split()), item).split()
        # The words before "name=" are part of the name, unless they could be motifs themselves.
        named = next((index for index, token in enumerate(tokens) if "=" in token), 0)
        if named and (len(items) > 1 or not all(is_pattern(word, DNA) for word in tokens[:named])):
            tokens[: named + 1] = [" ".join(tokens[: named + 1])]
        if len(tokens) > 1:
            notes.add(f"read {shortened(item)!r} as {len(tokens)} motifs, split at the spaces")
        entries += map(named_entry, tokens)
    return entries


def named_entry(text: str) -> Entry:
    name, _, pattern = text.rpartition("=")
    return Entry(name.strip(), pattern)


def read_motif(entry: Entry, alphabet: str, both_strands: bool, notes: Notes) -> Motif:
    if alphabet != DNA and (entry.enzyme or both_strands):
        raise MotifError(f"enzymes and both strands need DNA, but the alphabet is {alphabet}")
    try:
        words = read_words(entry.text, alphabet)
    except MotifError as error:
        raise MotifError(f"{shortened(entry.name)}: {error}" if entry.name else error) from None
    if (longest := max(map(len, words))) > limits.WORD_LETTERS:
        raise LimitError(
            f"motif {shortened(entry.name or words[0])} has {longest:,} letters; "
            f"the limit is {limits.WORD_LETTERS:,} letters a word"
        )
    if alphabet == DNA and "/" in _CUTS.sub("", entry.text):
        notes.add(f"read the '/' in {shortened(entry.text)} as a cut mark; '|' separates words")
    name = entry.name or "|".join(words)
    if both_strands or entry.enzyme:
        words += [word.translate(_COMPLEMENT)[::-1] for word in words]
    return Motif(name, tuple(dict.fromkeys(words)))


def read_words(text: str, alphabet: str) -> list[str]:
    """The words of a pattern, without ends, cut marks or spaces."""
    valid = _valid_word(alphabet)
    if valid.fullmatch(text):
        return [text]
    words = [_tidied(word, alphabet) for word in text.split("|")]
    for word in words:
        if not word:
            raise MotifError(f"the motif {shortened(text)!r} has an empty word; fill or remove it")
        if not valid.fullmatch(word):
            letter = valid.sub("", word)[0]
            advice = f"A, C, G, T, U or an IUPAC code ({''.join(sorted(set(IUPAC) - set(DNA)))})"
            if re.fullmatch(r"[A-Z][a-z]{2}\w*[IVX]", text):
                advice += ", or give an enzyme's name with --enzymes"
            raise MotifError(
                f"the motif {shortened(text)!r} has the letter {letter!r}; "
                f"use {advice if alphabet == DNA else ', '.join(alphabet)}"
            )
    return words


def is_pattern(text: str, alphabet: str) -> bool:
    try:
        read_words(text, alphabet)
    except MotifError:
        return False
    return True


def guess_alphabet(entries: list[Entry]) -> str:
    """The alphabet to check a set in before it meets a background."""
    letters = set("".join(entry.text for entry in entries)) - set("| ")
    if {letter.upper() for letter in letters} - {"T"} == {"H"}:
        return "HT"  # coin tosses, though H is an IUPAC code too
    if letters and not letters & set("ACGTUacgtu") and not is_pattern("".join(letters), DNA):
        return "".join(sorted(letters))
    return DNA


@cache
def _valid_word(alphabet: str) -> re.Pattern[str]:
    return re.compile(f"[{re.escape(''.join(letter_meanings(alphabet)))}]+")


def _tidied(word: str, alphabet: str) -> str:
    word = "".join(word.split())
    if alphabet == DNA:
        word = _CUTS.sub("", _ENDS.sub("", word))
        return as_dna(word.replace("/", "") if word.count("/") == 1 else word)
    return "".join(
        letter.swapcase() if letter not in alphabet and letter.swapcase() in alphabet else letter
        for letter in word
    )
