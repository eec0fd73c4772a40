import events
from probe import sink


class Audit:
    def note_refund(self, amount, card):
        sink(amount)
        sink(card)  # leak


def install():
    events.refunds.subscribe("refunded", Audit().note_refund)
