import pytest


def sizes_run(result, arithmetic):
    return [check.size for check in result.checks if check.arithmetic == arithmetic]


def sized(size, body="yield equal(x**N * x, x ** (N + 1))"):
    return f'@claim("c", N={size}, x=Generic())\ndef c(N, x):\n    {body}\n'


def test_a_claim_about_all_sizes_is_never_proved(check):
    result = check(sized("Size(least=1)"))
    assert result.verdict == "passed"
    assert result.evidence.proved_sizes == [1, 2, 3, 4]
    assert result.evidence.sizes == [1, 2, 3, 4, 5, 6, 7, 8]
    assert {x.arithmetic: x.sizes for x in result.skipped} == {"flint": [], "sympy": [5, 6, 7, 8]}


def test_a_finite_range_is_proved_only_when_all_of_it_is(check):
    assert check(sized("Size(least=1, most=4)")).verdict == "proved"
    assert check(sized("Size(least=1, most=5)")).verdict == "passed"
    assert check(sized("Size(least=1, most=4)"), sizes=range(2, 5)).verdict == "passed"


def test_a_finite_discrete_claim_is_exhausted(check):
    source = '@claim("c", n=Size(least=0, most={}))\ndef c(n): yield holds(n != 40)'
    assert check(source.format(39)).verdict == "proved"
    assert check(source.format(50)).verdict == "refuted"


def test_a_sample_of_cases_is_no_proof(check):
    result = check('@claim("c", a=Spins(count=30))\ndef c(a): yield equal(len(a), 30)')
    assert result.verdict == "passed"
    assert not result.checks[0].exhaustive


@pytest.mark.parametrize(("relation", "status"), [("equal(1, 2)", "PASS"), ("equal(1, 1)", "FAIL")])
def test_an_expected_refutation(check, relation, status):
    assert check(f'@claim("c", expect="refuted")\ndef c(): yield {relation}').status == status


def test_a_size_without_relations_is_listed_as_skipped(check):
    result = check(sized("Size(least=1)", "yield from [equal(x, x) for _ in range(1, N)]"), "sympy")
    assert (result.verdict, result.evidence.sizes) == ("passed", [2, 3, 4])
    assert (result.skipped[0].sizes, result.skipped[0].reason) == ([1], "no relation")


def test_steps_and_reach(check):
    result = check(sized('Size(least=3, step=2, reach={"sympy": 1, "modular": (3, 11, 13)})'))
    assert sizes_run(result, "sympy") == [3]
    assert sizes_run(result, "mpmath") == [3, 5, 7]
    assert sizes_run(result, "modular") == [3, 5, 7, 9, 11]


def test_options_override_the_limits(check):
    source = sized('Size(least=1, reach={"sympy": 2})')
    result = check(source, sizes=range(20, 22), points=7)
    assert {(c.size, c.points) for c in result.checks} == {(20, 7), (21, 7)}
    assert sizes_run(result, "sympy") == []
    assert sizes_run(check(source, "sympy", sizes=range(20, 21)), "sympy") == [20]


def test_two_sizes_are_tried_in_all_combinations(check):
    source = """
        @claim("c", m=Size(least=0), n=Size(least=1), z=Generic(count="m + n"))
        def c(m, n, z):
            yield equal(len(z), m + n + ((m, n) == (5, 2)))
    """
    witness = check(source).witness
    assert (witness.size, witness.inputs["m"], witness.inputs["n"]) == (5, 5, 2)


def test_rejected_points_are_counted(check_line):
    result = check_line("equal((x * x - y * y) / (x - y), x + y)", "rational")
    assert result.verdict == "passed"
    assert result.evidence.rejected >= 1


def test_a_cache_in_the_users_code_is_harmless(check):
    source = """
        from functools import cache

        @cache
        def binomial(n, k, q):
            if k in (0, n):
                return 1
            return binomial(n - 1, k - 1, q) + q**k * binomial(n - 1, k, q)

        @claim("c", n=Size(least=1), q=Generic())
        def c(n, q):
            for k in range(n + 1):
                yield equal(binomial(n, k, q), binomial(n, n - k, q))
    """
    assert check(source).verdict == "passed"
