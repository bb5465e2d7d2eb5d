"""The kinds of question that a `Process` answers. Each may be exact or an estimate, apart from the others."""

from enum import Enum
from typing import assert_never

from relgui.assembly.statistics import (
    Average,
    Combination,
    Entries,
    HazardRate,
    Instant,
    LifeQuantile,
    LongRun,
    MeanLife,
    MissionAverage,
    Passages,
    Reliability,
    Share,
    Shortfall,
    Statistic,
    Total,
)


class Question(Enum):
    VALUES = "curves"
    INTEGRALS = "means and totals over time"
    SURVIVAL = "reliability"
    MEAN_LIFE = "MTTF"
    LONG_RUN = "long-run values"
    SHORTFALL = "the chance of missing the target"
    DOWNTIME = "a period's downtime"

    @property
    def key(self) -> str:
        """Under which a result's `error_estimates` holds the margin of an estimate."""
        return f"estimate of {self.value}, relative"


def question_of(statistic: Statistic) -> Question:
    match statistic:
        case Instant():
            return Question.VALUES
        case Average() | Total() | MissionAverage():
            return Question.INTEGRALS
        case Reliability() | HazardRate() | LifeQuantile():
            return Question.SURVIVAL
        case Shortfall():
            return Question.SHORTFALL
        case MeanLife():
            return Question.MEAN_LIFE
        case LongRun() | Share() | Entries() | Passages() | Combination():
            return Question.LONG_RUN
    assert_never(statistic)
