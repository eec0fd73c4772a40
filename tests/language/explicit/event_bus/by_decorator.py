from events import logins
from probe import sink


@logins.on("login")
def note_login(user, password):
    sink(user)
    sink(password)  # leak
