"""What the free text of a record says: the nature of a work, the type of an inspection, a defect's method."""

import re
import unicodedata
from functools import lru_cache

_ROUTINE = re.compile(
    "清理|清淤|清疏|清除|清洗|清掃|清潔|清運|疏通|除草|割草|修剪|植生|雜草|雜物|垃圾|塗鴉|保養|巡查|例行|經常性?(?:養護|維護)"
    r"|\b(?:clean|sweep|swept|wash|weed|mow|flush|unblock|unclog|desilt|clear(?:ing|ed|\b)|trim|prun)"
    r"|\b(?:routine|vegetation|debris|litter|graffiti)"
)
_STRUCTURAL = re.compile(
    "修復|修補|補修|整修|修繕|修理|補強|加固|更換|換新|更新|置換|改建|重建|新設|新增|增設|補設|改善|除[鏽銹]|油漆|塗裝|塗刷"
    "|灌注|灌漿|加鋪|重鋪|拋石|蛇籠|固床|保護工|白華處理"
    r"|\b(?:repair|replac|rehab|strengthen|retrofit|patch|inject|(?:re)?paint|resurfac|overlay|rebuil|reconstruct"
    r"|renew|grout|riprap|underpin|jacket|(?:re)?seal)"
)
_SEISMIC_RETROFIT = re.compile(
    "[耐防抗]震.{0,6}(?:補強|提升|加固)|(?:seismic|earthquake).{0,12}(?:retrofit|strengthen|upgrad)"
)
_SCOUR_WORK = re.compile(
    "[沖冲淘掏]刷|[淘掏]空|拋石|[蛇石]籠|固床|護床|護坦|護岸|保護工|消波塊|鼎塊|河[床道]|橋基|水[災毀]"
    "|(?:基礎|基樁|沉箱).{0,2}(?:裸露|外露|保護)|scour|riprap|gabion|riverbed|undermin"
)
# Parts above the water, and the wear that only they are known by. Concrete and cracks may belong to a foundation.
_WEAR = re.compile(
    "伸縮縫|支承|橋面|鋪面|[主大橫隔帽鋼][梁樑]|欄杆|護欄|上部結構|油漆|塗裝|除[鏽銹]|白華|老化|劣化"
    r"|\b(?:joint|bearing|deck|girder|beam|railing|parapet|superstructure|(?:re)?paint|overlay|resurfac|corros)"
)
_CONCRETE_WEAR = re.compile("裂縫|剝落|蜂窩|鋼筋|混凝土|crack|spall|concrete")
_REBUILDING = re.compile(
    "(?:^|橋|橋梁|橋樑|拆除)(?:改建|重建)|bridge (?:replacement|reconstruction)|(?:replace|rebuild) (?:the )?bridge$"
)
_STRENGTHENING = re.compile("補強|加固|retrofit|strengthen")
_ONLY_A_STUDY = re.compile("評估|設計|規劃|assess|design|study")
_BUILT = re.compile("工程|施工|works|construction")
_SPECIAL_INSPECTION = re.compile(
    r"特別|特殊|特檢|局部|部分|臨時|緊急|颱|[震災雨洪汛]後|地震|豪雨|\b(?:special|partial|emergency|typhoon|damage|post\b|after)"
)
# The rows of the default price table that a method's words stand for, the most particular first.
_METHODS = (
    ("D", re.compile("鋼筋.*[鏽銹]|[鏽銹].*鋼筋|derust.*concrete|rebar")),
    ("A", re.compile("白華|efflorescence")),
    ("B", re.compile("裂縫|crack")),
    ("裂縫塗封", re.compile("裂縫|crack")),
    ("E", re.compile("油漆|塗裝|paint")),
    ("C", re.compile("混凝土|剝落|蜂窩|concrete|spall")),
)
_UNITS = {"平方公尺": "m2", "平方米": "m2", "sqm": "m2", "m^2": "m2", "公尺": "m", "米": "m", "立方公尺": "m3"}


@lru_cache(maxsize=4096)
def folded(text: str) -> str:
    return unicodedata.normalize("NFKC", text).casefold().strip()


def names_structural_work(description: str) -> bool:
    return bool(_STRUCTURAL.search(folded(description)))


def names_scour_work(description: str) -> bool:
    return bool(_SCOUR_WORK.search(folded(description)))


def names_wear(description: str) -> bool:
    words = folded(description)
    return bool(_WEAR.search(words) or (_CONCRETE_WEAR.search(words) and not _SCOUR_WORK.search(words)))


def names_rebuilding(description: str) -> bool:
    """Of the whole bridge, and not of a part such as a railing."""
    return bool(_REBUILDING.search(folded(description))) and not names_wear(description)


def is_routine(scope: str, description: str) -> bool:
    """A recorded scope decides. Without one, work is routine if its words name such work and nothing more."""
    if scope:
        return scope == "routine"
    return bool(_ROUTINE.search(folded(description))) and not names_structural_work(description)


def is_seismic_retrofit(kind: str, description: str) -> bool:
    words = folded(description)
    if _ONLY_A_STUDY.search(words) and not _BUILT.search(words):
        return False
    return bool(_SEISMIC_RETROFIT.search(words) or (kind == "earthquake" and _STRENGTHENING.search(words)))


def is_special_inspection(inspection_type: str) -> bool:
    return bool(_SPECIAL_INSPECTION.search(folded(inspection_type)))


def plain_unit(unit: str) -> str:
    word = folded(unit).replace(" ", "")
    return _UNITS.get(word, word)


def methods_meant(method: str, names: list[str]) -> list[str]:
    """Which of a price table's `names` a defect's method may mean, the surest first."""
    words = folded(method)
    # A letter may lead its words, as in "B.裂縫修補". In "a new bearing" it is only a word.
    letter = re.match(r"([a-z])(?:[.:、)-]|\s*[^\x00-\x7f])", words)
    exact = [name for name in names if folded(name) in (words, letter and letter[1])]
    within = [name for name in names if len(name) > 1 and folded(name) in words]
    known = [name for name, pattern in _METHODS if name in names and pattern.search(words)]
    return [*exact, *sorted(within, key=len, reverse=True), *known]
