"""`import as` and `from import as`, of project code and of the ports' library."""

import app.settings
import app.settings as options
import probe as library
from app import settings as config
from app.settings import KEY as NAME
from app.settings import NAME as KEY
from probe import sink

sink(app.settings.KEY)  # leak
sink(app.settings.NAME)
sink(options.KEY)  # leak
sink(options.NAME)
sink(config.KEY)  # leak
sink(config.NAME)
sink(NAME)  # leak
sink(KEY)
library.sink(library.source())  # leak
library.sink(library.clean(library.source()))
