"""One and two dots, from modules and from packages."""

from shop.views import page

page.show()
