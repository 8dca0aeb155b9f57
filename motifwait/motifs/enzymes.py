"""Restriction enzymes by name, with sites from Bio.Restriction."""

import difflib
import re
from functools import cache

from motifwait.errors import MotifError, shortened
from motifwait.motifs.patterns import Entry


@cache
def _sites() -> dict[str, Entry]:
    from Bio.Restriction.Restriction_Dictionary import rest_dict

    return {
        _key(name): Entry(name, str(facts["site"]), enzyme=True)
        for name, facts in rest_dict.items()
    }


def _key(name: str) -> str:
    # Biopython spells CviKI-1 as CviKI_1.
    return name.lower().replace("-", "_")


def find_enzyme(name: str) -> Entry | None:
    return _sites().get(_key(name))


def split_enzymes(text: str) -> list[Entry]:
    """The entries of a list like `EcoRI, mspI`."""
    entries = []
    # Older papers write "Eco RI" and "Hind III".
    for item in re.split(r"[,;\n]", text):
        names = ["".join(item.split())]
        for name in names if find_enzyme(names[0]) else item.split():
            entry = find_enzyme(name)
            if entry is None:
                advice = suggestion(name) or "; give its site with --motifs and --both-strands"
                raise MotifError(f"no enzyme is called {shortened(name)!r}{advice}")
            entries.append(entry)
    return entries


def suggestion(name: str) -> str:
    """The end of a message that offers the nearest names, or nothing if none is near."""
    sites = _sites()
    roman = {"1": "i", "2": "ii", "3": "iii", "4": "iv", "5": "v"}
    key = re.sub(r"_?hf(v2)?$", "", _key(name))
    key = re.sub(r"l+$", lambda match: "i" * len(match[0]), key)
    key = re.sub(r"[1-5]$", lambda match: roman[match[0]], key)
    near = [key] if key in sites else difflib.get_close_matches(_key(name)[:40], sites, 3, 0.7)
    return f"; did you mean {' or '.join(sites[key].name for key in near)}?" if near else ""
