"""A lowered module as plain data, since the same content may be packed into other bytes."""

from flowlint.source import ir


def unpacked(lowered):
    header = ir.read_header(lowered)
    units = [ir.read_unit(each) for each in ir.read_packed_units(header).values()]
    positions, *details = ir.read_details(header)
    return (
        header[: ir.Header._fields.index("packed_header")],
        [unit._replace(local_names=sorted(unit.local_names)) for unit in units],
        {name: list(numbers) for name, numbers in positions.items()},
        details,
    )
