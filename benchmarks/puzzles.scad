// Plain recursion, tail recursion, and lists taken apart and put together.
function ways(w, h) = w == 0 || h == 0 ? 1 : ways(w - 1, h) + ways(w, h - 1);
function collatz(n, steps = 0) = n == 1 ? steps : collatz(n % 2 ? 3 * n + 1 : n / 2, steps + 1);
function sieve(v) = v[0] * v[0] > v[len(v) - 1] ? v : concat(v[0], sieve([for (n = v) if (n % v[0]) n]));
echo(ways(10, 10), max([for (n = [1 : 3000]) collatz(n)]), len(sieve([for (n = [2 : 40000]) n])));
