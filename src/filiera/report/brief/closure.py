"""What a closure costs."""

from filiera.core.words import moves
from filiera.report.brief.result import ScenarioResult
from filiera.report.brief.words import lower_first, number, size_in_words


def closure_cost(result: ScenarioResult) -> list[str]:
    change = result.change

    def yearly_and_daily(measure: str) -> str:
        daily = abs(change[f"{measure}_a_day"])
        a_day = f"{number(daily)} {result.money}"
        if result.money.startswith("million "):  # 0.35 million is hard to read
            a_day = f"{size_in_words(daily * 1e6)} {result.money.removeprefix('million ')}"
        return f"{number(abs(change[measure]))} {result.money} a year, or {a_day} a working day"

    subject = (
        "The closure"
        if len(result.scenario.shocks) == 1
        else "With the closure, the change in transport"
    )
    if result.year:
        subject = f"In {result.year}, {lower_first(subject)}"
    return [
        f"{subject} {moves(change['closure_cost'], 'costs', 'saves')} those who send goods "
        f"{yearly_and_daily('closure_cost')}.",
        f"It {moves(change['closure_social_cost'], 'costs', 'saves')} society "
        f"{yearly_and_daily('closure_social_cost')}. That figure adds CO2, pollution, accidents "
        "and noise, and leaves out tolls and fuel duty, which only change hands. Passengers are "
        "not counted.",
    ]
