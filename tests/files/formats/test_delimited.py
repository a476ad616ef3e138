import csv
import io
from itertools import product

from starsite.files.exports.delimited import as_text
from starsite.files.formats.delimited import read_delimited


def test_reading_undoes_every_guard_that_an_export_adds():
    every = ("".join(letters) for length in range(1, 5) for letters in product("a;='\"\t\n -", repeat=length))
    names = [name for name in every if name == name.strip()] + ["a;=1+1", "a;'=1;-2", "O'Hare; 'A'"]
    text = io.StringIO()
    csv.writer(text).writerows([("name", "x", "y"), *((as_text(name), 1, 2) for name in names)])
    read = read_delimited("names", text.getvalue().encode()).columns[0].to_pylist()
    assert [pair for pair in zip(names, read, strict=True) if pair[0] != pair[1]] == []
