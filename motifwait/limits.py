"""The stated limits. docs/reference.md lists them for users."""

from motifwait.errors import LimitError

WORD_LETTERS = 1_000
MOTIFS = 100_000
ORDER = 10

# States times letters: 5 million states for DNA, which keeps the solver under 4 GB.
TRANSITIONS = 20_000_000

# Each motif's wait alone needs a chain of its own, with a state for every context.
MOTIFS_TIMES_CONTEXTS = 2**27

EXACT_STATES = 2_000
MATRIX_WORDS = 300

# Nearer to the ends of the float range than this, products lose digits.
SMALLEST = 1e-300
LARGEST = 1e300


def beyond_floats(what: str) -> LimitError:
    return LimitError(
        f"{what} is beyond the range of a float ({SMALLEST:g} to {LARGEST:g}); "
        "use --exact (order 0) or shorter motifs"
    )
