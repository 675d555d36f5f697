"""Refusals: inputs that the engine cannot plan with, as opposed to its own faults."""


class InputError(ValueError):
    """The message names the cause and is fit to show to a user."""


class FixedWorkOverBudgetError(InputError):
    def __init__(self, year: int, needed: float, budget: float) -> None:
        super().__init__(f"The repairs fixed in year {year} need NT${needed:,.0f}, but its budget is NT${budget:,.0f}.")
        self.year, self.needed, self.budget = year, needed, budget
