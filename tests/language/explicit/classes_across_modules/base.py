from probe import sink


class View:
    def render(self):
        context = self.context()
        sink(context["key"])  # leak
        sink(context["name"])
