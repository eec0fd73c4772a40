from probe import source

if len(source()) % 2:
    from dark import BACKGROUND, colour
else:
    from light import BACKGROUND, colour

try:
    from dark import FONT
except ImportError:
    from light import FONT
