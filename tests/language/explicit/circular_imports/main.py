"""Two modules that import each other."""

import orders

orders.place()
