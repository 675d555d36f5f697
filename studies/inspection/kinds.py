"""The table of assets to inspect."""

from functools import partial
from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from analysis.inspection.assets import LEAST_CHANCE
from bridgeplan.models import Role
from bridges.importing.schema import Field, Kind
from bridges.models.district import MAX_AMOUNT

_amount = partial(Field, dimension="ntd", low=1, high=MAX_AMOUNT)
# Many tables have names and no codes, and there 編號 only counts the rows.
_CODES = "設施編號 水庫編號 水庫代碼 橋梁編號 asset_id code"
_IDENTITIES = f"{_CODES} 水庫名稱 水庫 壩名 橋梁名稱 橋名 設施 reservoir dam bridge 編號 id"


def _chance(name: str, label: Any, aliases: str, example: float) -> Field:
    # The lower limit is checked with the row: as a limit of the field, it would have a 0 read as unknown.
    return Field(name, label, "number", aliases, "share", high=1, example=example)


def _check(row: dict[str, Any]) -> tuple[str, str] | None:
    for name in ("detectability", "compliance"):
        if row.get(name, 1) < LEAST_CHANCE:
            return name, gettext("A chance must be from 0.01 to 1. At 0, a fault would never be mended.")
    if not row.keys() & {"perfect_inspection_cost", "cost_per_inspection"}:
        return "cost_per_inspection", gettext("Give the cost of one inspection, or that of a perfect inspection.")
    return None


ASSETS = Kind(
    "inspected_assets",
    _("Assets to inspect"),
    (
        Field("asset", _("asset code"), "code", _IDENTITIES, required=True, example="D-01"),
        Field("name", _("asset name"), "name", "名稱", max_length=200, example="範例水庫"),
        Field(
            "size",
            _("size class"),
            "choice",
            "規模 規模等級 水庫規模",
            choices={"large": ("大", "大型"), "medium": ("中", "中型"), "small": ("小", "小型")},
            example="大型",
        ),
        _amount(
            "failure_loss",
            _("failure loss C (NT$)"),
            aliases="潰壩損失 損壞損失 災害損失 failure_loss bd_cost c",
            required=True,
            example=240_000_000,
        ),
        Field(
            "mean_years_to_failure",
            _("mean time to failure μ (years)"),
            "number",
            "平均潰壩時間 平均損壞時間 平均故障時間 mean_time_to_failure mttf bd_time μ mu",
            "years",
            low=0.01,
            high=1e8,
            required=True,
            example=180,
        ),
        _chance("detectability", _("detectability p"), "偵測度 偵測率 檢出率 p", 0.75),
        _chance("compliance", _("repair compliance q"), "維修配合度 配合度 repair_compliance q", 0.8),
        _amount(
            "cost_per_inspection",
            _("cost of one inspection (NT$)"),
            aliases="每次檢查費用 單次檢查費用 每次檢測費用 單次檢測費用",
            example=20_000_000,
        ),
        _amount(
            "perfect_inspection_cost", _("cost of a perfect inspection w (NT$)"), aliases="完美檢測費用 完美檢查費用 w"
        ),
        Field("cost_exponent", _("cost exponent d"), "number", "費用指數 成本指數 d", high=20, example=4),
        Field("repair_years", _("repair time (years)"), "number", "維修時間 修復時間", "years", high=20),
        Field(
            "last_inspection",
            _("last inspection"),
            "moment",
            "上次檢查日期 上次檢測日期 最近檢查日期 最近檢測日期",
            example="2024-05-20",
        ),
        Field("variant", _("variant"), "code", "solution case 方案"),
    ),
    key=("asset", "variant"),
    role=Role.ENGINEER,
    check=_check,
    feeds_plan=False,
)
