"""The 20 items of a DER&U inspection, and the names that files give them."""

from django.utils.translation import gettext_lazy as _

_ITEMS = (
    (_("Approach embankment"), "引道路堤 引道"),
    (_("Approach guardrail"), "引道護欄"),
    (_("Waterway"), "河道"),
    (_("Embankment protection"), "引道路堤保護措施 引道路堤保護設施 引道路堤之保護設施"),
    (_("Abutment foundation"), "橋台基礎"),
    (_("Abutment"), "橋台 端牆/側牆 端牆 側牆"),
    (_("Wing or retaining wall"), "翼牆/擋土牆 翼牆 擋土牆"),
    (_("Wearing surface"), "摩擦層 磨擦層 鋪面 橋面鋪面"),
    (_("Drainage"), "排水設施 橋面排水設施"),
    (_("Kerb and footway"), "緣石及人行道 緣石 人行道"),
    (_("Railing and parapet"), "欄杆及護牆 橋護欄 欄杆 護欄"),
    (_("Pier protection"), "橋墩保護設施 橋墩/橋基保護設施 橋基保護設施"),
    (_("Pier foundation"), "橋墩基礎 底板"),
    (_("Pier"), "橋墩墩體 橋墩/帽梁 橋墩 帽梁 中隔板"),
    (_("Bearing"), "支承 支承墊 支承/支承墊"),
    (_("Restrainer"), "止震塊/拉桿 止震塊 拉桿 防落設施"),
    (_("Expansion joint"), "伸縮縫"),
    (_("Main girder"), "主構件(大梁) 主構件 大梁 主梁"),
    (_("Diaphragm"), "副構件(橫隔梁) 副構件 橫隔梁 托梁"),
    (_("Deck"), "橋面版 橋面板 橋面版/鉸接版 頂板"),
)
ITEM_LABELS = [(number, label) for number, (label, _names) in enumerate(_ITEMS, start=1)]
# A box culvert's walls, floor, dividing wall and roof count as abutment, foundation, pier and deck.
ITEM_NAMES = {number: tuple(names.split()) for number, (_label, names) in enumerate(_ITEMS, start=1)}
