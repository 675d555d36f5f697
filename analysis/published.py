"""Published figures that serve as defaults."""

# Table 4-3, girder bridges: (coast band, traffic band, mean CI drop a year, variance). The three groups
# with variance 0 had no observations.
AGEING_GROUPS = (
    (1, 1, 0.23, 0.047),
    (1, 2, 0.056, 0.001),
    (1, 3, 0.405, 0.0),
    (2, 1, 0.229, 0.094),
    (2, 2, 0.06, 0.001),
    (2, 3, 0.405, 0.0),
    (3, 1, 0.201, 0.096),
    (3, 2, 0.048, 0.001),
    (3, 3, 0.405, 0.0),
    (4, 1, 0.275, 0.552),
    (4, 2, 0.242, 0.053),
    (4, 3, 0.284, 0.048),
)

FLOOD_PERIODS = (1, 2, 5, 10, 20, 50, 100, 200)
# Table 4-5: the fall in SSI for a flood of each of those return periods.
FLOOD_DROPS = (
    ("淡水河", 1, 1, 2, 2, 3, 3, 3, 4),
    ("鳳山溪", 1, 1, 7, 9, 11, 14, 17, 19),
    ("頭前溪", 1, 1, 2, 3, 4, 5, 6, 7),
    ("中港溪", 2, 3, 4, 5, 6, 8, 9, 9),
    ("後龍溪", 1, 1, 2, 2, 3, 3, 4, 5),
    ("大安溪", 1, 3, 5, 7, 10, 13, 16, 20),
    ("大甲溪", 1, 3, 5, 7, 8, 10, 12, 13),
    ("烏溪", 1, 1, 2, 2, 3, 3, 4, 5),
    ("濁水溪", 1, 7, 12, 15, 18, 22, 27, 30),
    ("北港溪", 1, 4, 6, 7, 9, 11, 12, 12),
    ("朴子溪", 1, 2, 4, 5, 6, 7, 8, 9),
    ("八掌溪", 1, 2, 3, 4, 4, 5, 5, 6),
    ("急水溪", 1, 1, 2, 2, 3, 4, 5, 5),
    ("曾文溪", 1, 1, 2, 2, 2, 3, 3, 3),
    ("鹽水溪", 1, 2, 4, 4, 5, 6, 6, 6),
    ("二仁溪", 1, 1, 1, 2, 3, 2, 2, 4),
    ("高屏溪", 1, 1, 2, 2, 3, 3, 3, 3),
    ("東港溪", 1, 3, 4, 5, 5, 6, 7, 8),
    ("四重溪", 1, 3, 4, 5, 6, 7, 7, 8),
    ("卑南溪", 1, 1, 1, 2, 2, 2, 3, 3),
    ("秀姑巒溪", 1, 2, 3, 4, 4, 5, 5, 6),
    ("花蓮溪", 1, 3, 4, 5, 5, 6, 7, 7),
    ("和平溪", 1, 1, 2, 3, 3, 4, 5, 5),
    ("蘭陽溪", 1, 2, 2, 3, 3, 4, 5, 6),
)

# Inventories name the river under the bridge, which is often a tributary of the table's basin.
TRIBUTARIES = {
    "淡水河": ("基隆河", "新店溪", "大漢溪", "景美溪", "三峽河"),
    "烏溪": ("大肚溪", "貓羅溪", "大里溪"),
    "濁水溪": ("陳有蘭溪",),
    "高屏溪": ("荖濃溪", "旗山溪", "隘寮溪"),
    "花蓮溪": ("木瓜溪",),
    "蘭陽溪": ("宜蘭河", "羅東溪"),
}

# The construction cost index (營造工程物價指數, general index) of the Directorate-General of Budget, Accounting and
# Statistics: yearly means of a second-hand copy of its monthly series, with 2006 = 100. 2026 is January to October.
# The five years that the report's tables 5-3 and 5-7 show are as printed there; the copy gives them within 0.01.
PRICE_INDEX = (
    (1991, 63.07), (1992, 72.52), (1993, 76.97), (1994, 73.84), (1995, 74.56), (1996, 74.09),
    (1997, 75.62), (1998, 77.5), (1999, 77.06), (2000, 76.68), (2001, 75.91), (2002, 77.51),
    (2003, 81.14), (2004, 92.6), (2005, 93.24), (2006, 100.0), (2007, 109.0), (2008, 124.25),
    (2009, 113.24), (2010, 116.86), (2011, 120.74), (2012, 121.75), (2013, 121.33), (2014, 123.55),
    (2015, 120.06), (2016, 118.04), (2017, 120.88), (2018, 124.93), (2019, 127.7), (2020, 129.52),
    (2021, 143.69), (2022, 154.27), (2023, 156.94), (2024, 160.07), (2025, 161.32), (2026, 169.39),
)  # fmt: skip

# Section 5.5: people per vehicle in the Highway Bureau's districts 1 to 5.
DISTRICT_OCCUPANCY = (1.954, 1.887, 1.706, 2.129, 1.830)

# The building seismic code's site factors: (coefficient, class 2, class 3). Class 1 ground has 1.
SHORT_PERIOD_FACTORS = ((0.5, 1.1, 1.2), (0.6, 1.1, 1.2), (0.7, 1.0, 1.1), (0.8, 1.0, 1.0))
ONE_SECOND_FACTORS = ((0.30, 1.5, 1.8), (0.35, 1.4, 1.7), (0.40, 1.3, 1.6), (0.45, 1.2, 1.5), (0.50, 1.1, 1.4))
# The same code's Taipei basin: (zone, SDS, corner period in s).
TAIPEI_ZONES = ((1, 0.6, 1.60), (2, 0.6, 1.30), (3, 0.6, 1.05))

# Table 4-8 and section 5.3.1: (Park–Ang index at which the state begins, loss ratio), slight to collapse.
DAMAGE_STATES = ((0.1, 0.02), (0.2, 0.10), (0.4, 0.50), (1.0, 1.0))

# Assumed weights of the 20 inspection items: (item, weight).
ITEM_WEIGHTS = tuple(enumerate((3, 2, 4, 3, 6, 5, 5, 3, 4, 2, 3, 6, 8, 7, 5, 5, 6, 8, 6, 7), start=1))

# (method of repair, unit, NT$ a unit), from a bridge inspector's public script (lin3274/Bridge-Inspection, 2026).
# It is not an official schedule. The letters are the methods of Taoyuan's defect lists.
DEFECT_PRICES = (
    ("A", "m2", 3000.0),  # efflorescence
    ("B", "m", 1500.0),  # crack injection
    ("C", "m2", 2500.0),  # concrete repair
    ("D", "m2", 4500.0),  # derusting with concrete repair
    ("E", "m2", 540.0),  # steel painting
    ("裂縫塗封", "m2", 800.0),  # crack coating
)
