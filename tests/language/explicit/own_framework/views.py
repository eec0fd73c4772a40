from framework import App
from probe import source

app = App()


@app.route("/debug")
def debug():
    return "key=" + source()


@app.route("/about")
def about():
    return "site"
