"""Read a district's records as an engineer reads them."""

from analysis.missing import complete
from analysis.records import DistrictInput
from analysis.treatments.standing import Index, Standing


def read_records(inputs: DistrictInput) -> list[Standing]:
    """The bridges that can be planned, in the order of the input."""
    p = inputs.parameters
    typical = Index(p.typical_index, 0.0, p.typical_spread, inspected=False)
    return [
        Standing(
            bridge=bridge,
            age_years=max(inputs.first_year - (bridge.record.year_built or 1995), 0),
            ci=Index(*bridge.ci, 0.0, True) if bridge.record.index_history("ageing") else typical,
            ssi=(Index(*bridge.ssi, 0.0, True) if bridge.record.index_history("flood") else typical)
            if bridge.flood_drops
            else None,
            defects=(),
            defect_points=0.0,
            retrofit_cost=None,
        )
        for bridge in complete(inputs)
    ]
