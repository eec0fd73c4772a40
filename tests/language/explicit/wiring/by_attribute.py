from core import service
from probe import sink


class Audit:
    def note(self, amount, card):
        sink(amount)
        sink(card)  # leak


class Silence:
    def note(self, amount, card):
        pass


def install():
    service.audit = Audit()
