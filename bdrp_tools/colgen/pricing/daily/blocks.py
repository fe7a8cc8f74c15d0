"""The table's one inner loop, in vector instructions.

Its rows are often a few dozen cells long. On those, numba's own loops spend most of their time on
checks and leftovers.
"""

from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic

from bdrp_tools.jit import lean_step
from bdrp_tools.jit.lanes import Singles, Vector, if_less, least, load, splat, store

BLOCK = 16  # cells


def _write_least(_: Any, cells: Any, target: Any, blocks: Any, terms: Any) -> Any:
    """`cells[target + i] = min(cells[source + i] + added for source, added in terms)`, for whole blocks."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        data = context.make_array(cells)(context, builder, arguments[0]).data
        vector, lanes = ir.VectorType(ir.FloatType(), BLOCK), ir.VectorType(ir.IntType(32), BLOCK)

        def place(value: Any, kind: Any) -> Any:
            return builder.gep(data, [context.cast(builder, value, kind, types.intp)])

        def spread(value: Any, kind: Any) -> Any:
            single = context.cast(builder, value, kind, types.float32)
            one = builder.insert_element(vector(None), single, lanes.element(0))
            return builder.shuffle_vector(one, one, lanes(None))

        pairs = [cgutils.unpack_tuple(builder, term) for term in cgutils.unpack_tuple(builder, arguments[3])]
        sources = [
            (place(a, kinds[0]), spread(b, kinds[1])) for (a, b), kinds in zip(pairs, terms, strict=True)
        ]
        written = place(arguments[1], target)
        with cgutils.for_range(builder, context.cast(builder, arguments[2], blocks, types.intp)) as loop:

            def block(first: Any) -> Any:
                return builder.gep(builder.bitcast(first, vector.as_pointer()), [loop.index])

            least, *others = (builder.fadd(builder.load(block(at), align=4), added) for at, added in sources)
            for other in others:
                least = builder.select(builder.fcmp_ordered("<", other, least), other, least)
            builder.store(least, block(written), align=4)

    return types.none(cells, target, blocks, terms), generate


write_least: Any = intrinsic(_write_least)


@lean_step
def _between(cells: Singles, place: int, share: float) -> Vector:
    """That share of the way from each cell to the next. If it or either cell is infinite, the lesser."""
    low, high = load(cells, place), load(cells, place + (share > 0))
    between = low + splat(share) * (high - low)
    return if_less(between - between, splat(1), between, least(low, high))


@lean_step
def write_between(cells: Singles, target: int, blocks: int, place: int, added: float, share: float) -> None:
    for at in range(0, blocks * BLOCK, BLOCK):
        store(cells, target + at, _between(cells, place + at, share) + splat(added))


@lean_step
def lower_to_between(
    cells: Singles, target: int, blocks: int, place: int, added: float, share: float
) -> None:
    for at in range(0, blocks * BLOCK, BLOCK):
        store(
            cells,
            target + at,
            least(_between(cells, place + at, share) + splat(added), load(cells, target + at)),
        )
