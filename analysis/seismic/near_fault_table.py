"""The building code's SsD near the active faults of class 1, in g. Over the usual 0.8 it is the near-fault factor.

The figures are second-hand: they are those of a public program that follows the code. A second one, for the edition
of 2024, agrees at the one near-fault value that it prints for a zone of 0.8, which is 0.86 at 2 km from 新城斷層.
"""

DISTANCES_KM = (1, 3, 5, 7, 9, 11, 13)
NAME_SEPARATOR = "、"

SSD = (
    ("新城斷層、三義斷層", 0.88, 0.84, 0.81, 0.80, 0.80, 0.80, 0.80),
    ("獅潭斷層、屯子腳斷層", 1.02, 0.97, 0.93, 0.89, 0.85, 0.80, 0.80),
    ("大甲斷層、鐵砧山斷層、彰化斷層、大茅埔-雙冬斷層", 1.08, 1.02, 0.94, 0.87, 0.85, 0.83, 0.80),
    ("車籠埔斷層", 0.98, 0.94, 0.89, 0.85, 0.83, 0.82, 0.80),
    ("梅山斷層", 1.10, 1.04, 0.97, 0.90, 0.80, 0.80, 0.80),
    ("大尖山斷層、觸口斷層", 0.92, 0.88, 0.83, 0.80, 0.80, 0.80, 0.80),
    ("六甲斷層", 0.88, 0.84, 0.80, 0.80, 0.80, 0.80, 0.80),
    ("新化斷層", 0.98, 0.88, 0.82, 0.80, 0.80, 0.80, 0.80),
    ("旗山斷層", 0.92, 0.88, 0.84, 0.80, 0.80, 0.80, 0.80),
    ("米崙斷層、嶺頂斷層、瑞穗斷層、玉里斷層、池上斷層、鹿野斷層、利吉斷層", 1.14, 1.10, 1.06, 1.01, 0.94, 0.87, 0.80),
)
