from flowlint.source.printing import listing


def test_lists_each_unit_with_its_operations():
    lines = list(listing("def double(n):\n    return n * 2\n"))

    assert lines[0] == "<module>():"
    assert lines[1].startswith("    (define double (function 'double' []")
    assert lines[2:] == ["double(n):", "    (return (binary n [['mul' 2 2]]) 3)"]


def test_nests_blocks():
    text = "\n".join(listing("while going:\n    break\n"))

    assert "(while going \n        (break)\n" in text
