from tsp12.solvers.exact.protrusions import catalogue


def test_the_generator_gives_the_table():
    assert list(catalogue.generate()) == catalogue.FILE.read_text().split()
