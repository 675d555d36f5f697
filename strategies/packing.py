"""How a run's snapshot and curves are kept as bytes. Stored runs depend on both layouts: extend, never change."""

import json
import zlib
from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np

from analysis import records
from analysis.parameters import Parameters
from bridges.models.district import Preset
from strategies.engine_input import Label, Snapshot


def pack_arrays(arrays: dict[str, Any]) -> bytes:
    """A line of JSON with each array's name, type and shape, then their bytes; all compressed."""
    header = json.dumps([[name, array.dtype.str, array.shape] for name, array in arrays.items()])
    return zlib.compress(b"".join([header.encode(), b"\n", *(array.tobytes() for array in arrays.values())]), 1)


def unpack_arrays(content: bytes | memoryview) -> dict[str, Any]:
    header, _, data = zlib.decompress(content).partition(b"\n")
    arrays, offset = {}, 0
    for name, kind, shape in json.loads(header):
        arrays[name] = np.frombuffer(data, kind, int(np.prod(shape)), offset).reshape(shape).copy()
        offset += arrays[name].nbytes
    return arrays


def _fields_of(value: Any) -> dict[str, Any]:
    assert is_dataclass(value)
    return {field.name: getattr(value, field.name) for field in fields(value)}


def pack_snapshot(snapshot: Snapshot) -> bytes:
    return zlib.compress(json.dumps(snapshot, default=_fields_of).encode())


def _earlier_plan(stored: dict[str, Any] | None) -> records.EarlierPlan | None:
    if stored is None:
        return None
    bridges = tuple(
        records.EarlierBridge(each["code"], each["state_key"], tuple(map(tuple, each["works"])))
        for each in stored["bridges"]
    )
    return records.EarlierPlan(stored["problem_key"], bridges)


def unpack_snapshot(content: bytes | memoryview) -> Snapshot:
    stored = json.loads(zlib.decompress(content))
    inputs = stored["inputs"]
    if "plan_model" not in inputs["parameters"]:  # stored when the single-repair model was the only one
        inputs["parameters"]["plan_model"] = "single_repair"
        if stored["preset"] == Preset.RECOMMENDED:
            stored["preset"] = Preset.SINGLE_REPAIR.value

    def each(kind: type, rows: list[dict[str, Any]]) -> tuple[Any, ...]:
        return tuple(kind(**row) for row in rows)

    for bridge in inputs["bridges"]:
        for reading in bridge["readings"]:
            reading["ratings"] = each(records.Rating, reading.get("ratings", []))
        bridge.update(
            readings=each(records.Reading, bridge["readings"]), repairs=each(records.Repair, bridge["repairs"])
        )
    for motion in inputs["motions"]:
        motion["acceleration_g"] = tuple(motion["acceleration_g"])
    return Snapshot(
        inputs=records.DistrictInput(
            bridges=each(records.BridgeRecord, inputs["bridges"]),
            first_year=inputs["first_year"],
            budgets=tuple(inputs["budgets"]),
            horizons=tuple(inputs["horizons"]),
            parameters=Parameters(**inputs["parameters"]),
            seed=inputs["seed"],
            pins=each(records.Pin, inputs["pins"]),
            townships=each(records.Township, inputs["townships"]),
            catalog=each(records.Quake, inputs["catalog"]),
            motions=each(records.Motion, inputs["motions"]),
            earlier=_earlier_plan(inputs.get("earlier")),
            last_record_year=inputs.get("last_record_year"),
        ),
        labels={code: Label(**label) for code, label in stored["labels"].items()},
        preset=stored["preset"],
        revision=stored["revision"],
        assumed_budgets=tuple(stored["assumed_budgets"]),
    )
