"""Whether a run's ageing forecast beats "no change" on the district's own later inspections."""

import hashlib
from dataclasses import astuple

import numpy as np

from analysis.ageing.backtest import Skill, skill
from analysis.cache import Store
from analysis.records import DistrictInput
from strategies.engine_input import records_to_learn_from
from strategies.stored_rows import SkillRow


def skill_of(inputs: DistrictInput, store: Store) -> SkillRow | None:
    """The test is a second fit, so it is kept under a digest of all that it reads. No budget is among that."""
    read = (inputs.bridges, inputs.parameters, inputs.first_year, inputs.last_record_year)
    key = "skill-" + hashlib.sha256(repr(read).encode()).hexdigest()
    if (kept := store.get_many([key]).get(key)) is None:
        tested = skill(records_to_learn_from(inputs), inputs.parameters)
        kept = {"skill": np.array(astuple(tested) if tested else (), dtype=float)}
        store.put_many({key: kept})
    if not kept["skill"].size:
        return None
    found = Skill(*kept["skill"].tolist())
    return SkillRow(
        until=int(found.until),
        bridges=int(found.bridges),
        error=found.error,
        no_change_error=found.no_change_error,
        loses=found.loses,
    )
