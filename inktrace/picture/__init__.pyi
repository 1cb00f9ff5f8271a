from ._photo import Photo as Photo
from ._reader import Guess as Guess, can_read as can_read, read_strip as read_strip
from ._reader import variants_of as variants_of
from ._strip import HEIGHT as HEIGHT, Band as Band, Floats as Floats, along_ink as along_ink
