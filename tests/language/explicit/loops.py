"""Values that go round loops, and the ways out of them."""

from probe import sink, source


def carried_to_the_next_round():
    word = other = "public"
    for _ in range(2):
        sink(word)  # leak
        sink(other)
        word = source()


def carried_over_several_rounds():
    first = second = third = apart = ""
    for _ in range(4):
        third = second
        second = first
        first = source()
        apart += "."
    sink(third)  # leak
    sink(apart)


def reset_each_round():
    for _ in range(2):
        word = "public"
        sink(word)
        word = source()
    sink(word)  # leak


def body_may_not_run(rounds):
    inside = after = source()
    for _ in range(rounds):
        inside = "public"
    after = "public"
    sink(inside)  # leak
    sink(after)


body_may_not_run(0)


def break_skips_the_rest(stop):
    early = late = ""
    for index in range(3):
        early = source()
        if index == stop:
            break
        late = source()
        early = late = ""
    sink(early)  # leak
    sink(late)


break_skips_the_rest(1)


def continue_skips_the_rest(skip):
    early = late = ""
    for index in range(3):
        sink(early)  # leak
        sink(late)
        early = source()
        if index == skip:
            continue
        late = source()
        early = late = ""


continue_skips_the_rest(0)


def else_runs_without_break(stop):
    word = "public"
    for index in range(2):
        if index == stop:
            word = source()
            break
    else:
        sink(word)
    sink(word)  # leak


else_runs_without_break(1)
else_runs_without_break(5)


def while_else(rounds):
    word = other = source()
    while rounds:
        rounds -= 1
    else:
        other = "public"
    sink(word)  # leak
    sink(other)


while_else(2)


def endless_loop_runs_once():
    word = source()
    while True:
        kept, word = word, "public"
        break
    sink(kept)  # leak
    sink(word)


def target_outlives_the_loop():
    for word in [source()]:
        pass
    for other in ["a"]:
        pass
    sink(word)  # leak
    sink(other)


def walrus_in_the_condition():
    lines = iter([source(), ""])
    count = 0
    while line := next(lines):
        sink(line)  # leak
        sink(count)
        count += 1


def list_grows_while_iterated():
    work, done = ["start"], []
    for item in work:
        sink(item)  # leak
        if not done:
            work.append(source())
            done.append("yes")
    sink(done)


def objects_from_different_rounds():
    rows = []
    for value in (source(), "public"):
        row = {"name": "a", "value": value}
        rows.append(row)
    row["value"] = "blank"
    sink(rows[0]["value"])  # leak
    sink(rows[0]["name"])


carried_to_the_next_round()
carried_over_several_rounds()
reset_each_round()
endless_loop_runs_once()
target_outlives_the_loop()
walrus_in_the_condition()
list_grows_while_iterated()
objects_from_different_rounds()
