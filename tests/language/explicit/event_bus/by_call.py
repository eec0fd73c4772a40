from events import payments
from probe import sink


def note_payment(amount, card):
    sink(amount)
    sink(card)  # leak


payments.subscribe("paid", note_payment)
