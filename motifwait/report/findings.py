"""What the page says in words: the answer, and whether the model is good enough."""

from dataclasses import dataclass

import numpy as np

from motifwait.cells import brief, percent, printable, rounded
from motifwait.contest import Prediction
from motifwait.errors import MotifwaitError, plural, shortened, some_of
from motifwait.observed.verdict import Comparison
from motifwait.results import Race
from motifwait.solvers.moments import Moments

_MOST_COLUMNS = 6
# A smaller change from one order to the next is of no practical interest.
_STEADY = 0.05


@dataclass(frozen=True)
class Ladder:
    """The prediction at each order from 0 up to the one chosen."""

    motifs: list[int]
    rungs: list[Moments | None]
    reading: str


def name_of(race: Race, motif: int) -> str:
    return shortened(printable(race._columns["motif"][motif]), 40)


def answer(race: Race) -> str:
    contest, moments = race._run.contest, race._prediction.moments
    unit = "bases" if race._prediction.background.alphabet == "ACGT" else "letters"
    opening = f"After each {shortened(contest.marker.name)} site" if contest.marker else ""
    opening = f"{opening}, the model predicts" if opening else "The model predicts"
    wait = f"a mean wait of {brief(moments.mean)} {unit}"
    if moments.mean == np.inf:
        wait = "an infinite mean wait, as the race may never end"
    best = max(range(len(race.motifs)), key=moments.p_first.__getitem__)
    name, chance = name_of(race, best), percent(float(moments.p_first[best]))
    if len(race.motifs) == 1:
        text = f"{opening} {wait} for {name}."
    else:
        top = float(moments.p_first[best]) * (1 - 1e-9)
        leaders = [name_of(race, m) for m, share in enumerate(moments.p_first) if share >= top]
        listed = " or ".join(leaders) if len(leaders) <= 3 else some_of(leaders, 3)
        each = " each" if len(leaders) > 1 else ""
        text = (
            f"{opening} {wait} for the first of {len(race.motifs):,} motifs. That is most often "
            f"{listed} ({chance} of the time{each})."
        )
    if contest.within:
        low, high = contest.within
        span = f"at least {low:,}" if high == np.inf else f"{low:,} to {high:,}"
        chance = percent(float(race._columns["p_first_within"][best]))
        seen = race._columns["observed_p_first_within"][best] if race._walk else None
        observed = "" if seen is None else f" (observed: {percent(seen)})"
        text += f" In {chance} of races, {name} is first with a wait of {span} {unit}{observed}."
    return text


def verdict(race: Race) -> str:
    """Where the sequence differs from the model, starting with the most striking case."""
    if not race._walk:
        return ""
    differing = [found for found in race._comparisons if found.differs]
    if not differing:
        if any(found.gap is not None and found.figure != "hits" for found in race._comparisons):
            return "The real sequence agrees: no figure differs beyond its error."
        return "The real sequence has too few races to test this."
    worst = max(differing, key=lambda found: (found.figure == "p_first", _fold(found)))
    subject = "" if worst.motif is None else name_of(race, worst.motif)
    predicted, observed = shown(worst)
    example = {
        "p_first": f"{subject} comes first {observed} of the time",
        "hits": f"{subject} occurs {observed} times",
        "mean_wait_if_first": f"the mean wait when {subject} is first is {observed}",
        "p_first_within": f"{subject} is first within the range {observed} of the time",
        "mean_wait_any": f"the mean wait is {observed}",
    }[worst.figure]
    return f"The real sequence differs: there, {example}, not {predicted}."


def differences(race: Race) -> str:
    tested = [found for found in race._comparisons if found.gap is not None]
    differing = [found for found in tested if found.differs]
    motifs = dict.fromkeys(found.motif for found in differing if found.motif is not None)
    names = some_of([name_of(race, motif) for motif in motifs])
    count = f"{len(differing) or 'None'} of {plural(len(tested), 'figure')}"
    verb = "differ" if len(differing) > 1 else "differs"
    return f"{count} {verb} beyond the error{f', for {names}' if names else ''}."


def shown(found: Comparison) -> tuple[str, str]:
    """The predicted and the observed value, for people."""
    write = percent if found.figure.startswith("p_") else rounded
    return write(found.predicted), write(found.observed)


def ladder(race: Race) -> Ladder:
    prediction = race._prediction
    rungs: list[Moments | None] = []
    for order in range(prediction.background.order):
        try:
            lower = prediction.background._at_order(order)
            rungs.append(Prediction(prediction.contest, lower).moments)
        except MotifwaitError:
            rungs.append(None)
    top = prediction.moments
    ranked = sorted(range(len(top.p_first)), key=lambda motif: -top.p_first[motif])
    motifs = sorted(ranked[:_MOST_COLUMNS]) if len(ranked) > 1 else []
    return Ladder(motifs, [*rungs, top], _reading(race, rungs[-1] if rungs else None, motifs))


def _reading(race: Race, below: Moments | None, motifs: list[int]) -> str:
    top, order = race._prediction.moments, race._prediction.background.order
    longest = max(len(word) for motif in race.motifs._motifs for word in motif.words)
    if order + 1 >= longest:
        advice = (
            "The model already holds the frequency of every motif, so a higher order adds little."
        )
    else:
        advice = f"From order {longest - 1} on, the model holds the motifs' own frequencies."
        advice = advice if longest <= 9 else ""
    if below is None or np.inf in (below.mean, top.mean):
        hint = "Run with a higher --order to see whether the prediction moves." if not order else ""
        return f"{hint} {advice}".strip()
    pairs = [(below.mean, top.mean), *((below.p_first[m], top.p_first[m]) for m in motifs)]
    change = max(abs(float(new / old) - 1) for old, new in pairs if old)
    moved = f"From order {order - 1} to {order} these figures moved by up to {percent(change)}"
    if order + 1 >= longest:
        return f"{moved}. {advice}"
    state = "the last step changed little" if change < _STEADY else "a higher order may well help"
    return f"{moved}, so {state}. {advice}".strip()


def _fold(found: Comparison) -> float:
    low, high = sorted((found.predicted, found.observed))
    return high / low if low else 1e300 * min(high, 1)
