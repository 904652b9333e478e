// Short vectors and small matrices in a comprehension.
function tilt(a) = [[cos(a), 0, sin(a)], [0, 1, 0], [-sin(a), 0, cos(a)]];
section = [for (a = [0 : 299]) [12 + 3 * cos(a * 1.2), 3 * sin(a * 1.2), 0]];
coil = [for (a = [0 : 2 : 799]) let(m = tilt(a)) for (p = section) m * p + [0, a / 40, 0]];
echo(len(coil), min([for (p = coil) norm(p - [1, 2, 3])]));
