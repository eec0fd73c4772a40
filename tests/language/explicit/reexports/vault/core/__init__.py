from .client import Client
from .client import key as read_key
from .client import name as read_name
