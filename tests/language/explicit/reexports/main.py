"""Names that packages hand on, the sink among them."""

import vault
from probe import sink
from vault import Client, emit

emit(vault.read_key())  # leak
emit(vault.read_name())
sink(Client().key)  # leak
sink(Client().name)
