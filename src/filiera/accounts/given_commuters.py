"""A study's own table of commuters: those who stay, and the ways in which it can mislead.

A table that counts those who work where they live gives only each workplace's shares by home.
One that leaves them out must count persons, since they are then the jobs that are left.
The margins of the checks are assumptions.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd
from scipy.sparse import coo_array, diags_array

from filiera.core import ledger
from filiera.core.arrays import Array, positions, ratio, shares
from filiera.core.errors import InputError, listed
from filiera.core.zones import Zones

_NOTABLE = 0.001  # of all jobs: a few villages may have odd figures
_UNINHABITED = 0.05  # residents for each job, as at an airport
_MANY_ZONES = 20  # enough for a pattern to be no accident
_ADD_STAYERS = "Add a row from each zone to itself"


@dataclass(frozen=True)
class GivenCommuters:
    flows: coo_array  # homes by workplaces, of the finest zones
    from_outside: Array  # by workplace, those who live outside every zone
    zones: Zones
    jobs: Array
    label: str

    @classmethod
    def of(cls, given: pd.DataFrame, zones: Zones, jobs: Array, label: str) -> Self:
        """An empty `origin` lies outside every zone."""
        codes, outside = zones.codes(zones.finest), (given["origin"] == "").to_numpy(bool)
        home, work = (
            positions(given["origin"][~outside], codes),
            positions(given["destination"], codes),
        )
        workers = given["workers"].to_numpy(float)
        flows = coo_array((workers[~outside], (home, work[~outside])), shape=(len(jobs),) * 2)
        return cls(flows, np.bincount(work, workers * outside, len(jobs)), zones, jobs, label)

    @cached_property
    def at_work(self) -> Array:
        return self.flows.sum(0)

    @cached_property
    def at_home(self) -> Array:
        return self.flows.sum(1)

    @cached_property
    def complete(self) -> Array:
        """The workplaces whose own residents are counted."""
        return self.flows.diagonal() > 0

    @cached_property
    def incomplete(self) -> Array:
        """Those that have only commuters from elsewhere, although people live there."""
        inhabited = self.zones.people > _UNINHABITED * self.jobs
        return ~self.complete & (self.at_work > 0) & (self.jobs > 0) & inhabited

    @cached_property
    def jobs_left(self) -> Array:
        return (self.jobs - self.at_work - self.from_outside) * self.incomplete

    def stayers(self) -> Array:
        """By zone, those whom the table leaves out as they work where they live."""
        stayers = np.maximum(self.jobs_left, 0)
        what = "those who work where they live, taken as the jobs that commuters leave"
        ledger.record(f"{self.label}: {what}", stayers)
        return stayers

    def check(self, by_gravity: Callable[[], coo_array]) -> None:
        self._check_shares_by_home()
        if self._notable(self.incomplete):
            self._check_persons()
        self._check_direction()
        self._check_small_flows()
        if self._notable(self.incomplete):
            self._check_jobs_left()
            self._check_neighbours(by_gravity())

    def _notable(self, chosen: Array) -> bool:
        return bool(self.jobs[chosen].sum() > _NOTABLE * self.jobs.sum())

    def _named(self, chosen: Array) -> str:
        """The largest first."""
        codes = np.array(self.zones.codes(self.zones.finest))
        return listed(codes[chosen][np.argsort(-self.jobs[chosen], kind="stable")], 5)

    def _refusal(self, problem: str, cure: str) -> InputError:
        confirm = "If the table is right as it is, give it `confirmed: true`."
        return InputError(f"{self.label}: {problem}\n{cure} {confirm}")

    def _check_shares_by_home(self) -> None:
        for whole in (1, 100):
            by_home, by_work = (
                np.allclose(sums[sums > 0], whole, rtol=0.02) and (sums > 0).sum() > 1
                for sums in (self.at_home, self.at_work)
            )
            if by_home and not by_work:
                raise self._refusal(
                    f"the workers from each of {self._named(self.at_home > 0)} add up to {whole}, "
                    "so they are shares of its residents.",
                    "Give numbers of persons.",
                )

    def _check_persons(self) -> None:
        jobs, arriving = self.jobs, self.at_work
        if self.complete.any():
            counted = (arriving + self.from_outside)[self.complete].sum()
            doubtful = not 0.5 < ratio(counted, jobs[self.complete].sum(), 1) < 2
        else:
            percentages = min(arriving.max(), self.at_home.max()) <= 100 < 0.02 * jobs.mean()
            doubtful = percentages or arriving.sum() < 0.001 * jobs[self.incomplete].sum()
        if doubtful:
            raise self._refusal(
                f"nobody both lives and works in {self._named(self.incomplete)}. They cannot be "
                f"taken as the jobs that are left, since {arriving.sum():,.6g} workers for "
                f"{jobs[arriving > 0].sum():,.0f} jobs can hardly be persons.",
                f"{_ADD_STAYERS}, or give numbers of persons (`scale: 1000` for thousands).",
            )

    def _check_direction(self) -> None:
        """Workplaces follow jobs, and homes follow people."""
        both = (self.at_home > 0) & (self.at_work > 0)
        many = both.sum() >= _MANY_ZONES
        if self._notable(self.incomplete):
            # Zones with many jobs for their people draw more commuters than they send.
            jobs, people = self.jobs[both], self.zones.people[both]
            gain = ratio((self.at_work - self.at_home)[both], people)
            swapped = many and _misfit(jobs, people) > 0.02 and _opposed(gain, ratio(jobs, people))
        else:
            jobs, homes = self.jobs[both], self.at_home[both]
            as_given, turned = _misfit(self.at_work[both], jobs), _misfit(homes, jobs)
            # Where jobs were spread by population, they fit the homes too.
            rival = min(as_given, _misfit(homes, self.zones.people[both]))
            swapped = rival > 0.002 and turned < (0.5 if many else 0.1) * rival
        if swapped:
            net = np.abs(self.at_work - self.at_home)
            raise self._refusal(
                "home and work seem to be swapped: the other way round, the table fits the jobs "
                f"and people of zones such as {self._named(net == net.max())} far better.",
                "Make `origin` the home and `destination` the workplace, with the table's "
                "`columns` or `across`.",
            )

    def _check_small_flows(self) -> None:
        """A whole table has a long tail of small flows into nearly every workplace."""
        home, work, workers = self.flows.row, self.flows.col, self.flows.data
        moving, count = (home != work) & (workers > 0), len(self.jobs)
        smallest = np.full(count, np.inf)
        np.minimum.at(smallest, work[moving], workers[moving])
        origins = np.bincount(work[moving], minlength=count)
        cut = (origins > 0) & (origins < count / 4) & (smallest > np.maximum(0.005 * self.jobs, 50))
        cut &= self.incomplete | (self.at_work < 0.95 * self.jobs)
        listed_jobs = self.jobs[self.at_work > 0].sum()
        if count > 2 * _MANY_ZONES and self.jobs[cut].sum() > listed_jobs / 3:
            raise self._refusal(
                f"only the largest flows into {self._named(cut)} are listed, so the homes of their "
                "other workers are unknown.",
                "Give the small flows too, or leave the table out to have commuting estimated.",
            )

    def _check_jobs_left(self) -> None:
        if self._notable(over := self.jobs_left < 0):
            raise self._refusal(
                f"more people commute into {self._named(over)} than there are jobs, which leaves "
                "none for those who live there.",
                f"{_ADD_STAYERS}, or look for sub-totals and for swapped homes and workplaces.",
            )
        working = self.jobs_left + self.at_home
        if self._notable(over := self.incomplete & (working > self.zones.people)):
            raise self._refusal(
                f"too few commute into {self._named(over)}: the jobs that are left would need "
                "more workers than there are residents.",
                f"{_ADD_STAYERS}, or give the flows that are missing.",
            )

    def _check_neighbours(self, by_gravity: coo_array) -> None:
        """One region's commuters reach workplaces elsewhere, but tell little about them."""
        expected = by_gravity.tocsr() - diags_array(by_gravity.diagonal())
        on_listed_pairs = expected.multiply(self.flows > 0).sum(0)
        thin = (on_listed_pairs < expected.sum(0) / 2) & (self.at_work < expected.sum(0) / 3)
        thin &= self.incomplete
        if self.jobs[thin].sum() > 0.05 * self.jobs[self.at_work > 0].sum():
            raise self._refusal(
                f"{self._named(thin)} lack both those who work where they live and the commuters "
                "from nearby, so the table seems to cover only part of the country.",
                "Keep the workplaces that it covers, with `keep: {destination: ...}`; the others "
                "are then estimated.",
            )


def _misfit(values: Array, others: Array) -> float:
    """How far two sets of shares differ, from 0 to 2."""
    return float(np.abs(shares(values) - shares(others)).sum())


def _opposed(values: Array, others: Array) -> bool:
    """Whether their ranks run against each other, by three standard errors or more."""
    agreement = pd.DataFrame([values, others]).T.corr("spearman").iloc[0, 1]
    return bool(agreement < -max(0.3, 3 / np.sqrt(len(values))))
