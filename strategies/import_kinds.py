from django.utils.translation import gettext_lazy as _

from bridges.importing.schema import Field, Kind, register

FLOODS = Kind(
    "floods",
    _("Flood records"),
    (
        Field("basin", _("river basin"), "text", "流域 水系 河系", required=True, example="大甲溪"),
        Field("time", _("date"), "moment", "日期 洪水日期 date", required=True, example="2009-08-08"),
        Field(
            "return_period", _("return period (years)"), "number", "重現期", low=1, high=1e5, required=True, example=50
        ),
    ),
    key=("basin", "time"),
)

register(FLOODS)
