"""The march through time, along the whole pipe at once.

The state is the two characteristics that arrive at each node: ``plus`` = H + BQ from upstream and ``minus``
= H − BQ from downstream. A step moves each on by one node, less friction. Where the water would boil, the
node keeps a cavity, and what it grows by is added to both.

Steps are taken in blocks, through views that are made once. A block is first marched as if no cavity could
open, which takes under half the calls, and is marched again with cavities only if it boiled.
"""

import numpy as np

from labkit.arrays import Array, Indices
from labkit.physics.transients.batch import Batch
from labkit.physics.transients.ends import end_at

_BLOCK_VALUES = 120_000
_LONGEST_BLOCK = 128
# In m. A front that only touches vapour pressure opens no cavity through rounding.
_ROUNDING = 1e-10
# A cavity between the ends keeps at least this share of its volume each step. Many small ones that shut
# within a step would ring at the scale of the grid.
_LINGERING = 0.7


class March:
    """The buffers of one batch, indexed [step within the block, node, case]."""

    def __init__(self, batch: Batch) -> None:
        self._batch = batch
        self.ends = end_at(batch, 0), end_at(batch, -1)
        shape = batch.steady_head.shape
        self._block = min(max(_BLOCK_VALUES // batch.steady_head.size, 4), _LONGEST_BLOCK, batch.steps)
        plus, minus, void = np.zeros((3, self._block + 1, *shape))
        self._plus, self._minus, self._void = plus, minus, void
        plus[0] = batch.steady_head + batch.impedance * batch.flow
        minus[0] = batch.steady_head - batch.impedance * batch.flow
        self._twice_boiling, self._highest_boiling = 2 * batch.boiling, batch.boiling.max()
        resistance = batch.gather(
            case.pipe.friction_factor * case.pipe.length / (2 * case.gravity * case.pipe.diameter * case.pipe.area**2)
            for case in batch.cases
        )
        self._friction = np.full(shape, resistance / batch.reaches / (2 * batch.impedance) ** 2).ravel()
        self._edges = [batch.by_step(table[:, node]) for node in (0, -1) for table in (plus, minus, void)]
        # Flat rows are the quickest for numpy. In them, neighbouring nodes lie one batch's width apart.
        width = self._width = shape[1]
        plus, minus, void = (table.reshape(self._block + 1, -1) for table in (plus, minus, void))
        moves = plus[:-1, :-width], minus[:-1, width:], plus[1:, width:], minus[1:, :-width]
        self._rows = list(zip(range(1, self._block + 1), plus, minus, *moves, strict=False))
        inner = slice(width, -width)
        self._inner_rows = list(zip(plus[1:, inner], minus[1:, inner], void[:-1, inner], void[1:, inner], strict=True))
        self._growth = np.zeros(self._friction.size)

    def run(self, probes: Indices) -> tuple[Array, Array, Array]:
        """Head, flow and cavity volume, indexed [step, probe, case]."""
        batch, plus, minus, void = self._batch, self._plus, self._minus, self._void
        shape = (batch.steps + 1, len(probes), len(batch.cases))
        head, flow, cavity = np.empty(shape), np.empty(shape), np.zeros(shape)
        head[0], flow[0] = 2 * batch.steady_head[probes], 2 * batch.impedance * batch.flow
        inner = ((probes > 0) & (probes < batch.reaches))[:, None]
        boiling = False
        for done in range(0, batch.steps, self._block):
            count = min(self._block, batch.steps - done)
            new, kept = slice(1, count + 1), slice(done + 1, done + count + 1)
            if not boiling:
                self._march_liquid(done, count)
                boiling = self._boiled(count)
            if boiling:
                self._march_with_cavities(done, count)
            onward, backward = plus[new].take(probes, axis=1), minus[new].take(probes, axis=1)
            np.add(onward, backward, head[kept])
            np.subtract(onward, backward, flow[kept])
            if boiling:
                voids = void[: count + 1].take(probes, axis=1)
                head[kept] += np.diff(voids, axis=0) * inner
                is_open = (voids[1:] > _ROUNDING) & (head[kept] <= self._twice_boiling[probes] + _ROUNDING)
                cavity[kept] = voids[1:] * is_open * (batch.time_step / batch.impedance)
                boiling = bool(void[count - 1 : count + 1].max() > _ROUNDING)
                void[0] = void[count] * boiling
                self._growth *= boiling
            plus[0], minus[0] = plus[count], minus[count]
        head *= 0.5
        flow *= 0.5 / batch.impedance
        return head, flow, cavity

    def _boiled(self, count: int) -> bool:
        """Whether a head fell below vapour pressure in the block just marched.

        Friction only draws the two characteristics together, so no head falls below the least of those that
        were in the pipe at first or came in at an end. That usually settles it without reading the block.
        """
        plus, minus = self._plus[: count + 1], self._minus[: count + 1]
        if min(plus[0].min(), minus[0].min(), plus[:, 0].min(), minus[:, -1].min()) >= self._highest_boiling:
            return False
        return bool(((plus[1:] + minus[1:]).min(axis=0) < self._twice_boiling - _ROUNDING).any())

    def _march_liquid(self, done: int, count: int) -> None:
        add, subtract, multiply, absolute = np.add, np.subtract, np.multiply, np.absolute
        upstream, downstream = (end.reflect for end in self.ends)
        inlet_plus, inlet_minus, _, outlet_plus, outlet_minus, _ = self._edges
        friction = self._friction
        loss, size = np.empty((2, friction.size))
        loss_ahead, loss_behind = loss[: -self._width], loss[self._width :]
        for row, plus, minus, plus_from, minus_from, plus_to, minus_to in self._rows[:count]:
            subtract(plus, minus, loss)
            absolute(loss, size)
            multiply(loss, size, loss)
            multiply(loss, friction, loss)
            subtract(plus_from, loss_ahead, plus_to)
            add(minus_from, loss_behind, minus_to)
            inlet_plus[row] = upstream(done + row, inlet_minus[row])
            outlet_minus[row] = downstream(done + row, outlet_plus[row])

    def _march_with_cavities(self, done: int, count: int) -> None:
        """A cavity parts the flows on its two sides, so each leaving characteristic has its own friction."""
        add, subtract, multiply, absolute, maximum = np.add, np.subtract, np.multiply, np.absolute, np.maximum
        upstream, downstream = (end.reflect_with_cavity for end in self.ends)
        inlet_plus, inlet_minus, inlet_void, outlet_plus, outlet_minus, outlet_void = self._edges
        width, growth = self._width, self._growth
        inner_growth, twice_boiling = growth[width:-width], self._twice_boiling.ravel()[width:-width]
        friction = np.stack([self._friction, self._friction])
        losses, sizes = np.empty((2, *friction.shape))
        onward, backward = losses
        onward_ahead, backward_behind = onward[:-width], backward[width:]
        least, lingering = np.full((2, inner_growth.size), _LINGERING)
        rows = zip(self._rows[:count], self._inner_rows, strict=False)
        for (row, plus, minus, plus_from, minus_from, plus_to, minus_to), (new_plus, new_minus, old, void) in rows:
            subtract(plus, minus, backward)
            add(backward, growth, onward)
            subtract(backward, growth, backward)
            absolute(losses, sizes)
            multiply(losses, sizes, losses)
            multiply(losses, friction, losses)
            subtract(onward, growth, onward)
            add(backward, growth, backward)
            subtract(plus_from, onward_ahead, plus_to)
            add(minus_from, backward_behind, minus_to)
            inlet_plus[row], inlet_void[row] = upstream(done + row, inlet_minus[row], inlet_void[row - 1])
            outlet_minus[row], outlet_void[row] = downstream(done + row, outlet_plus[row], outlet_void[row - 1])
            add(new_plus, new_minus, void)
            subtract(twice_boiling, void, void)
            add(void, old, void)
            multiply(old, lingering, least)
            maximum(void, least, out=void)
            subtract(void, old, inner_growth)
