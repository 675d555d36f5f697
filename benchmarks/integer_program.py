"""The plan with treatments as one integer program for HiGHS: a binary for every arc and junction of every bridge."""

import multiprocessing
from multiprocessing.connection import Connection

import highspy
import numpy as np
from scipy import sparse

from analysis.planning.cutting_planes import quiet_highs
from analysis.planning.graph import Problem

MILLION = 1e6
GRACE_SECONDS = 30  # HiGHS does not look at the clock while it reads and presolves a large model


def _model(problem: Problem) -> highspy.HighsLp:
    """A bridge's row 0 takes one junction, its other rows balance a node each, and the budget rows follow."""
    network = problem.network
    nodes = len(network.first_arc) - 1
    junctions = len(network.junctions)
    bridge, arc = np.nonzero(np.isfinite(problem.arcs.cost))
    column = np.arange(len(arc))
    head = np.searchsorted(network.first_arc, arc, side="right") - 1
    is_inner = network.tail[arc] > 0
    entries = [
        (bridge * nodes + head, column, np.ones(len(arc))),
        ((bridge * nodes + network.tail[arc])[is_inner], column[is_inner], -np.ones(is_inner.sum())),
    ]
    durations = problem.arcs.duration[bridge, arc]
    payments = problem.arcs.amount[bridge, arc].astype(np.float64) / durations / MILLION
    for before in range(network.longest_job):
        pays = (durations > before) & (payments > 0)
        entries.append((problem.bridges * nodes + network.row[arc][pays] - before, column[pays], payments[pays]))
    owner, junction = np.divmod(np.arange(problem.bridges * junctions), junctions)
    choice = len(arc) + np.arange(len(owner))
    entries.append((owner * nodes, choice, np.ones(len(owner))))
    for node in network.junctions[junction].T:
        entries.append(((owner * nodes + node)[node > 0], choice[node > 0], -np.ones((node > 0).sum())))
    rows, columns, values = map(np.concatenate, zip(*entries, strict=True))
    shape = (problem.bridges * nodes + len(problem.limits), len(arc) + len(owner))
    matrix = sparse.csc_array((values, (rows, columns)), shape=shape)
    supply = (np.arange(problem.bridges * nodes) % nodes == 0).astype(np.float64)

    model = highspy.HighsLp()
    model.num_row_, model.num_col_ = shape
    model.col_cost_ = np.concatenate([problem.arcs.cost[bridge, arc] / MILLION, np.zeros(len(owner))])
    model.col_lower_ = np.zeros(shape[1])
    model.col_upper_ = np.ones(shape[1])
    model.row_lower_ = np.concatenate([supply, np.full(len(problem.limits), -highspy.kHighsInf)])
    model.row_upper_ = np.concatenate([supply, problem.limits / MILLION])
    model.a_matrix_.start_ = matrix.indptr
    model.a_matrix_.index_ = matrix.indices
    model.a_matrix_.value_ = matrix.data
    model.integrality_ = [highspy.HighsVarType.kInteger] * shape[1]
    return model


def solved(problem: Problem, seconds: float) -> float:
    """The cost of HiGHS's best plan, or infinity if it finds none."""
    solver = quiet_highs()
    solver.setOptionValue("time_limit", seconds)
    solver.passModel(_model(problem))
    solver.run()
    return float(solver.getObjectiveValue() * MILLION) if solver.getSolution().value_valid else np.inf


def _send_solved(problem: Problem, seconds: float, pipe: Connection) -> None:
    pipe.send(solved(problem, seconds))


def solved_in_time(problem: Problem, seconds: float) -> float:
    """The same, in a process that is stopped if it overruns."""
    context = multiprocessing.get_context("spawn")
    answer, pipe = context.Pipe(duplex=False)
    child = context.Process(target=_send_solved, args=(problem, seconds, pipe))
    child.start()
    total = float(answer.recv()) if answer.poll(seconds + GRACE_SECONDS) else np.inf
    child.kill()
    child.join()
    return total
