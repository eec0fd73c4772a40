from probe import sink as emit

from vault.core import Client, read_key, read_name
