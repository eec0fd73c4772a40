import by_attribute
import by_getter
import by_metaclass  # noqa: F401
import by_patch
import work

by_attribute.install()
by_getter.install()
by_patch.install()
work.export()
work.insert()
work.pay()
work.refund()
