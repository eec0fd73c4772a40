from probe import sink


def record(topic, detail):
    sink(detail)  # leak
    sink(topic)
