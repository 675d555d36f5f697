from bridges.importing.schema import register
from studies.registry import all_studies

register(*(kind for study in all_studies().values() for kind in study.kinds if not kind.feeds_plan))
