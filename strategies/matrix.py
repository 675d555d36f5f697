"""The strategy matrix: a row for each bridge and a column for each year, on the page and in files."""

from dataclasses import dataclass
from typing import Any

from django.db.models import F
from django.utils.html import escape
from django.utils.translation import gettext as _

from bridgeplan import formats
from bridgeplan.listing import WHOLE, Column, Listing, own_page
from bridges.models.bridge import name_or_code
from strategies import wording
from strategies.forms.filters import MatrixFilter
from strategies.models import BridgePlan, Plan, spend_by_year

MARK, OVERDUE_MARK = "●", "!"
_ROW_FIELDS = ("plan_id", "draws", "overdue_mask", "risk__code", "risk__name", "risk__section", "risk__urgent_defects")


def named(rows: Any, words: str | None, section: str | None) -> Any:
    if words:
        rows = rows.filter(name_or_code(words, "risk__"))
    return rows.filter(risk__section=section) if section else rows


def repaired_in(rows: Any, year: int) -> Any:
    return rows.alias(in_year=F("repair_mask").bitand(1 << year)).filter(in_year__gt=0)


def identity_columns() -> list[Column]:
    urgent, flag = _("Urgent defect"), f' <span class="badge bad">{escape(_("Urgent defect"))}</span>'

    def name(row: BridgePlan) -> str:
        return f"{row.risk.name} [{urgent}]" if row.risk.urgent_defects else row.risk.name

    def name_cell(row: BridgePlan) -> str:
        text = escape(row.risk.name)
        return f'<td class="name" title="{text}">{flag if row.risk.urgent_defects else ""} {text}</td>'

    return [
        Column(_("Code"), "risk.code", sort="risk__code", link=own_page, css="code"),
        Column(_("Name"), name, sort="risk__name", html=name_cell, css="name"),
        Column(_("Section"), "risk.section", sort="risk__section"),
    ]


@dataclass
class Matrix:
    plan: Plan
    filters: MatrixFilter | None = None
    amounts: bool = False
    ending: str = ""  # of the file; none for the page

    def __post_init__(self) -> None:
        self.hazard = self._chosen("hazard")
        self._hazard_spend: dict[int, dict[int, float]] = {}
        is_spreadsheet = self.ending in ("csv", "xlsx")
        self.amounts = self.amounts or is_spreadsheet
        # Spreadsheets hold whole dollars. On paper and screen, thirty years fit only in larger units.
        self.unit = 1 if is_spreadsheet else 1000 if self.amounts else 1_000_000
        self.spend_field = f"spend_{self.hazard}" if self.hazard else "spend"

    def _chosen(self, name: str) -> Any:
        return self.filters.value(name) if self.filters else None

    def rows(self) -> Any:
        rows = named(self.plan.rows_with_risks(), self._chosen("q"), self._chosen("section"))
        if year := self._chosen("year"):
            rows = repaired_in(rows, year)
        if self._chosen("overdue"):
            rows = rows.filter(overdue_mask__gt=0)
        return rows.none() if self.filters and self.filters.errors else rows

    def _by_year(self, row: BridgePlan) -> dict[int, float]:
        if not self.hazard:
            return row.spend_by_year
        if row.pk not in self._hazard_spend:
            self._hazard_spend[row.pk] = spend_by_year(row.draws, self.hazard)
        return self._hazard_spend[row.pk]

    def _year_column(self, year: int) -> Column:
        overdue = f'<td class="y overdue" title="{escape(_("Overdue"))}">{OVERDUE_MARK}</td>'

        def value(row: BridgePlan) -> Any:
            if (amount := self._by_year(row).get(year)) is None:
                return OVERDUE_MARK if self.ending == "pdf" and row.overdue_mask >> year & 1 else None
            return amount / self.unit if self.amounts else MARK

        def html(row: BridgePlan) -> str:
            if (amount := self._by_year(row).get(year)) is None:
                return overdue if row.overdue_mask >> year & 1 else '<td class="y"></td>'
            text = f"{amount / self.unit:,.0f}" if self.amounts else MARK
            return f'<td class="y repair" title="NT${amount:,.0f}">{text}</td>'

        return Column(formats.year_number(self.plan.run.calendar_year(year)), value, WHOLE, html=html, css="y")

    def _totals(self) -> list[list[Any]]:
        yearly, unit = self.plan.yearly, self.unit
        counts, spend = [year["repairs"] for year in yearly], [year["spend"] for year in yearly]
        is_part = any(self._chosen(name) for name in ("q", "section", "year", "overdue", "hazard"))
        totals: list[tuple[str, list[Any], int]] = []
        if is_part:
            shown_counts, shown = [0] * len(yearly), [0.0] * len(yearly)
            for draws in self.rows().values_list("draws", flat=True):
                for year, amount in spend_by_year(draws, self.hazard).items():
                    shown_counts[year - 1] += 1
                    shown[year - 1] += amount
            totals += [(_("Repairs shown"), shown_counts, 1), (_("Spend shown"), shown, unit)]
        else:
            totals.append((_("Repairs"), counts, 1))
        totals.append((_("District's spend"), spend, unit))
        if self.plan.has_budget:
            totals.append((_("Budget"), [year["budget"] for year in yearly], unit))

        def row(label: str, values: list[Any], scale: int) -> list[Any]:
            total = None if None in values else sum(values) / scale
            return [None, label, None, total, *(None if value is None else value / scale for value in values)]

        return [row(*total) for total in totals]

    @property
    def unit_name(self) -> str:
        return {1: _("NT$"), 1000: _("thousand NT$"), 1_000_000: _("million NT$")}[self.unit]

    def listing(self) -> Listing:
        plan, total_code = self.plan, "#,##0.0" if self.unit > 1000 else WHOLE
        total_label = _("Total (%(unit)s)") % {"unit": self.unit_name}
        total = Column(
            total_label, lambda row: getattr(row, self.spend_field) / self.unit, total_code, self.spend_field
        )
        columns = [*identity_columns(), total, *(self._year_column(year) for year in range(1, plan.years + 1))]
        legend = _("Amounts are in %(unit)s, at each year's prices. ● is a repair, and ! an overdue year.") % {
            "unit": self.unit_name
        }
        totals = self._totals()
        for row in totals[:1]:
            row[3] = formats.number(row[3]) if self.unit > 1000 else row[3]  # a count, in a column of tenths
        return Listing(
            title=_("%(district)s: %(years)s-year maintenance strategy")
            % {"district": plan.run.district, "years": plan.years},
            columns=columns,
            rows=self.rows().select_related("risk").only(*_ROW_FIELDS, self.spend_field),
            totals=totals,
            notes=lambda: [legend, *(self.filters.in_words() if self.filters else []), *wording.plan_notes(plan)],
            frozen_columns=2,
        )
