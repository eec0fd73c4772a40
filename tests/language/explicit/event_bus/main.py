import by_call  # noqa: F401
import by_decorator  # noqa: F401
import by_setup
import by_subclass  # noqa: F401
import by_type  # noqa: F401
import work

by_setup.install()
work.log_in()
work.pay()
work.refund()
work.export()
work.display()
