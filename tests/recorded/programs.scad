// Small programs, each after a line that starts with "// ==". A line "// -- NAME" starts another
// file beside the program. The snapshot is asked only about programs without other files.

// == the last assignment wins, at the place of the first
a = 1; b = a + 1; echo(a, b); a = 10;

// == an assignment does not see a later one
a = b; b = 2; echo(a, b);

// == a function sees a variable only once it is assigned
early = g(); function g() = late; late = 1; after = g(); echo(early, after);

// == a block's assignment first sees the outer variable
x = 1; module m() { y = x; x = x + 1; echo(x, y); } m(); echo(x);

// == bare braces make no scope
{ module a() echo("a"); x = 2; } a(); echo(x);

// == the last definition wins
function f() = 1; function f() = 2; module m() echo(1); module m() echo(2); echo(f()); m();

// == a user's definition hides a built-in
function sin(x) = "mine"; module cube() echo("my cube"); PI = 3; echo(sin(30), PI); cube();

// == three namespaces
a = 1; function a() = 2; module a() echo(3); echo(a, a()); a();

// == names that start with a digit
3mm = 1; 1e3x = 2; 0x = 3; 1e = 4; 1_0 = 5; echo(3mm, 1e3x, 0x, 1e, 1_0, 1e3, 1., 1.e2, .5e1);

// == include and use are names too
include = 1; use = 2; echo(include, use);

// == escapes
echo("a\qb", "\x41", "\x80", "\x00", "\u00e9", "\U01F600", "\ud800", "\u12", len("\t\n\r\\\""));
echo("over
two lines");

// == precedence
echo(-2 ^ 2, !0 ^ 0, 2 ^ -1 ^ 2, - - 2, 2 ^ -1 * 4, -2 ^ -2, 1 + 2 * 3 % 4, 10 - 3 - 2, 1 < 2 == true);
echo(true || false && false, !1 == 0, 1 ? 2 : 3 ? 4 : 5, 0 ? 1 : 0 ? 2 : 3, -[1, 2][1], [[1, 2]].x.y);

// == an index just below zero
echo([][-0.5], ""[-0.5], [7][-0.5], "a"[-0.5], [7][0.9], [7][-1], [7][0 / 0], [7][1 / 0]);

// == short circuits
echo(false && (echo("no") true), true || (echo("no") true), true ? 1 : echo("no") 2);

// == named and unnamed arguments
function f(a, b, c) = [a, b, c];
echo(f(b = 1, 2, 3), f(1, a = 2), f(a = 1, 2), f(a = 1, a = 2), f(1, 2, 3, 4), f(c = 3), f());

// == an argument that is no parameter is a variable all the same
z = 0; function f(a) = [a, z]; module m() echo(z); echo(f(1, z = 3)); m(z = 4);

// == a default does not see the other parameters
a = 9; function f(a, b = a) = b; module m(a, b = a) echo(b); echo(f(1), f(1, undef)); m(1);

// == when a default is evaluated
function g(x = echo("default") 1) = x; echo(g(2), g());

// == a parameter named twice
function f(a, a) = a; echo(f(1, 2), f(1));

// == let
echo(let(a = 1, a = 2) a, let(a = 1, b = a + 1) b, let() 4); let(a = 1, a = 2, b = a) echo(a, b);
assign(a = 1, b = a) echo(a, b);

// == closures
function adder(n) = function(x) x + n;
twice = function(f) function(x) f(f(x));
echo(twice(adder(3))(1), [for (i = [1 : 3]) adder(i)(10)], adder(1) == adder(1), twice == twice);

// == a function in a let sees itself and what follows
k = 1; echo(let(f = function(n) n == 0 ? k : f(n - 1), k = 3) f(2));
echo(let(g = function() k, r = g(), k = 3) [r, g()]);

// == a function made in a loop
echo([for (f = [for (a = [1, 2]) function() a]) f()]);

// == a variable or a function of one name
f = function(x) "variable"; function f(x) = "function"; function g(f) = f(1);
echo(f(1), (f)(1), [f][0](1), g(function(x) "parameter"), g(3), 3(1));
sin = function(x) "hidden"; echo(sin(1));

// == a parameter that is no function does not hide a built-in
function f(len, max) = [len([1, 2]) + len, max(max, 5)]; echo(f(10, 7));

// == functions as echo prints them
echo(function(a, b = 2) a + b * -c ^ 2, function() let(a = 1, $b = "x\n\"") f(a, b = 1)[0].x);
echo(function() [for (i = [0 : 1], j = [1 : 2 : 3]) if (i) each j else let(k = 1) k]);
echo(function() [for (i = 0, j = 1; i < 1; i = i + 1) i, let(a = 1) for (b = a) b]);
echo(function() assert(a, "b") echo(1) [1e10, 0.1234567, true, undef], function() assert(1));
echo(function() (a + b)(2) && +c || -1 ? !x : --1, function() function(x) (x)(1), function() f(1)(2));

// == comprehensions
echo([let(a = 1) for (i = [1]) a, (for (i = [2]) i), if (false) 1 else if (true) 5, if (0) 1]);
echo([for (i = [1, 2], j = [i : 2]) [i, j]], [for (c = "ab") c], [for (x = 5) x], [for (x = undef) x]);
echo([if (true) if (false) 1 else 2], [for () 1], [for (i = [1, 2], i = [3]) i]);

// == each
echo([each [1, [2]], each "ab", each 5, each undef, each [0 : 2], each for (i = [1, 2]) [i, i]]);
echo([each each [[1, [2]], [3]], each if (true) [7, 8], each let(b = [1, 2]) b]);

// == the C-style for
echo([for (i = 0, j = i + 1; i < 3; i = i + 1, j = i * 2, k = j) [i, j, k]], [for (; false;) 1]);
echo([for (a = 0, b = 1, n = 0; n < 200; t = a + b, a = b, b = t % 97, n = n + 1) if (n > 195) a]);
echo([for (i = 0, s = 0; i < 300; s = s + i, i = i + 1) if (i % 100 == 99) s]);

// == ranges in loops
echo([for (i = [3 : 1]) i], [for (i = [3 : -1 : 1]) i], [for (i = [0 : 0.1 : 0.3]) i]);
echo([for (i = [1 : -1 : 3]) i], [for (i = [0.5 : 2]) i], [for (i = [-0 : 1]) 1 / i], [for (i = [0 : "a"]) i]);
echo(len([for (i = [0 : 2e6]) i]));
for (i = [0 : 20000]) if (i == 20000) echo("end");

// == the for statement
for (i = [1, 2], j = [i, 3]) echo(i, j); for (c = "ab") echo(c); for (u = undef) echo(u);
for (n = 5) echo(n); for ([1, 2]) echo("turn"); for () echo("never"); for (i = [1]) { i = 5; echo(i); }
intersection_for (i = [1, 2]) echo(i);

// == if and else
if (0) echo(1); else if ("") echo(2); else echo(3);
if (true) if (false) echo(4); else echo(5);
if ([0]) { a = 6; echo(a); }

// == modifiers
*echo(1); !echo(2); %echo(3); #echo(4); !#echo(5); *if (true) echo(6);

// == assignments run before instantiations
echo("second"); a = echo("first") 1; module m() { echo("fourth"); b = echo("third") 1; } m();

// == echo and assert as expressions
echo(assert(true), echo(1), [assert(true)], assert(true) -1, echo() [1]); echo(); echo(a = 1, "b", $c = [2]);

// == a failed assertion stops the run
echo(1); assert(1 > 2, "message"); echo(2);

// == a failed assertion in an assignment stops it before any echo
echo(1); x = assert(message = "m", condition = false) 3;

// == an assertion without a condition fails
assert(); echo(2);

// == is_undef takes an unknown name
echo(is_undef(nope), is_undef($nope), is_undef(nope[0]), nope, nope(echo("not evaluated") 1));

// == an unknown module skips its arguments and children
nope(echo("no") 1) echo("no"); echo("yes");

// == children
module m() { echo($children); children(); children(1); children([1, 0]); children([0 : 1]); children(5); children(0.9); }
m() { echo("a"); echo("b"); }

// == what counts as a child
module m() echo($children);
m(); m() {} m() { { cube(); cube(); } } m() { *cube(); if (0) cube(); for (i = [1, 2]) cube(); a = 1; }

// == children are lexical
module inner() children(); module outer() inner() { echo($children); children(); } outer() { echo("x"); cube(); }
function f() = $children; module j() echo(f()); j() cube(); children();

// == when a child block's assignments are made
module twice() { $v = 2; children(); children(); } $v = 1; twice() { b = echo("assigned") $v; echo(b, $v); }
module q(x) echo(x); q(w) { w = 1; cube(); }

// == dollar variables follow the calls
function f() = $a; module m() { $a = 2; echo(f()); children(); } $a = 1;
echo(f(), f($a = 3), let($a = 4) f(), [for ($a = [5]) f()]); m() echo($a); echo($a);
h = let($b = 1) function() $b; echo(h());

// == dollar parameters
$y = 0; module m(x = $y, $y = 3) echo(x, $y); m(); m($y = 2); function g($y) = $y; echo(g());

// == dollar arguments of built-in modules
translate([0, 0, 0], $fn = 5) echo($fn); union($fn = 6) echo($fn); hull($fn = 7) echo($fn);
echo($fn = 8) echo($fn); cube(echo("size") 1) echo("no children");

// == predefined variables
echo($fn, $fa, $fs, $t, $preview, $vpr, $vpt, $vpd, $vpf, PI, version(), version_num());

// == a function in a dollar variable
$f = function(x) x + 1; function g() = $f(1); echo(g());

// == the module stack
module a() echo($parent_modules, parent_module(0), parent_module(1), parent_module(), parent_module(5));
module b() translate([0, 0, 0]) children(); module c() b() a(); c();

// == definitions in a module
module m() { function f() = x; module n() echo(x, f()); n(); x = 2; } m();

// == tail recursion
function total(n, sum = 0) = n == 0 ? sum : let(m = n - 1) assert(m >= 0) total(m, sum + n);
function reset(n, a = 5) = n == 0 ? a : reset(n - 1);
echo(total(20000), reset(300, a = 7));

// == dollar variables through tail calls
function f(n) = n == 0 ? $a : let($a = n) f(n - 1); function g(n) = n == 0 ? $b : g(n - 1);
echo(f(300), g(300, $b = 1));

// == an endless tail recursion is an error
function f(n) = f(n + 1); echo("before"); echo(f(0)); echo("after");

// == hot code
function fib(n) = n < 2 ? n : fib(n - 1) + fib(n - 2);
function sorted(v) = len(v) < 2 ? v : let(p = v[0], rest = [for (i = [1 : 1 : len(v) - 1]) v[i]])
    concat(sorted([for (x = rest) if (x < p) x]), p, sorted([for (x = rest) if (x >= p) x]));
function apply(f, v) = [for (x = v) f(x)];
echo(fib(15), sorted([for (i = [1 : 300]) i * 37 % 101])[150], apply(function(x) x * x, [0 : 299])[299]);
echo([for (i = [-150 : 150]) if (i % 75 == 0) [i % 4, 1 / i, i / 0, [i, 1] * [2, i], "ab"[i], i == "a", i < true]]);

// == rands without a seed goes on from the last seed
echo(rands(0, 1, 2, 42), rands(0, 10, 2), rands(3, 3, 2), rands(0, 1, 1), rands(5, 5, 1, 7), rands(0, 1, 1));

// == include is textual
include <part.scad>
size = 5; echo(double);
// -- part.scad
size = 1; double = 2 * size; echo("part", size);

// == include in a module
module m() { size = 3; include <part.scad> } m(); echo(size);
// -- part.scad
echo(size); inner = 1;

// == a file included twice runs twice
include <part.scad>
include <part.scad>
// -- part.scad
echo("part");

// == an include cycle ends
include <a.scad>
echo("main");
// -- a.scad
include <b.scad>
echo("a");
// -- b.scad
include <a.scad>
include <main.scad>
echo("b");

// == an include is relative to its own file
include <sub/a.scad>
// -- sub/a.scad
include <b.scad>
include <../b.scad>
// -- sub/b.scad
echo("inner");
// -- b.scad
echo("outer");

// == a missing file is passed over
include <absent.scad>
use <absent.scad>
echo(size, f(1));

// == use gives definitions, which keep their own globals
use <lib.scad>
size = 2; only_here = 3; echo(size_of(), theirs, sees_main(), deep(), literal(1)); part();
// -- lib.scad
use <deeper.scad>
size = 1; theirs = 4; literal = function(x) x; echo("not run");
function size_of() = size; function sees_main() = only_here; module part() echo(size, deep());
// -- deeper.scad
function deep() = 5;

// == the last use wins, after the file's own definitions
use <a.scad>
use <b.scad>
function own() = "main"; echo(same(), own(), sin(0));
// -- a.scad
function same() = "a"; function own() = "a"; function sin(x) = "a";
// -- b.scad
function same() = "b";

// == a used file's top level runs at every call
use <lib.scad>
$fn = 3; $z = 9; echo(f(), f($fn = 4, $z = 1), inner()); m($q = 1) echo($fn, $q); let($z = 2) echo(f());
// -- lib.scad
g = echo("top") 1; $fn = 7; $q = 5; h = $z;
function f() = [g, $fn, $q, h]; function inner() = [f(), f()]; module m() { echo($fn, $q); children(); }

// == a used file's globals follow the caller's dollar variables
use <lib.scad>
echo([for ($fn = [1 : 200]) if ($fn % 99 == 1) sides()]);
// -- lib.scad
doubled = 2 * $fn; function sides() = doubled;

// == files that use each other
use <lib.scad>
function even(n) = n == 0 ? true : odd(n - 1); echo(even(7));
// -- lib.scad
use <main.scad>
function odd(n) = n == 0 ? false : even(n - 1);
// == a used file's own dollar variables
use <round.scad>
$fn = 6;
echo(sides(), pass($fn), let($fn = 9) sides(), [for (i = [0 : 3]) pass($fn)]);
wheel($fn) { $fn = 3; echo($fn); }
// -- round.scad
$fn = 40;
function sides() = $fn;
function pass(n) = n;
module wheel(n, m = $fn) { echo(n, m, $fn); children(); }
// == a dollar argument against an assignment in the block
scale(2, $fn = 5) { $fn = 7; n = $fn; echo(n, $fn); }
module keep() children();
keep($fn = 5) { $fn = 7; n = $fn; echo(n, $fn); }
// == the order of arguments and defaults
function f(a, b = echo("default") 0, c) = [a, b, c];
echo(f(echo("a") 1, echo("b") 2, echo("c") 3, echo("spare") 4));
function g(x) = x;
echo(g($v, $v = 2), g($v = 2, $v));
module many(a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, long_name) echo(a);
many(echo(1) 1, 2, echo(3) 3, 4, 5, echo(6) 6, 7, 8, echo(9) 9, 10, 11, echo(12) 12, 13, echo(14) 14, 15, echo(16) 16);
// == parent_module in an argument
module tell(name, count) echo(name, count);
module lid() tell(parent_module(0), $parent_modules);
lid();
// == a comma before the first argument
function f(a) = a;
echo(f(, a = 1), [for (, i = [1]) i]);
// == includes inside expressions
function pair(a, b) = [a, b];
rows = [[0, 0], include <data/rows.txt> [9, 9]];
echo(rows, 2 * include <data/sum.txt>, pair(include <data/arguments.txt>));
whole = include <data/ended.txt>
echo(whole);
// -- data/rows.txt
[1, 2], include <more.txt> // no line end follows
// -- data/more.txt
[3, 4],
// -- data/sum.txt
1 + 2
// -- data/arguments.txt
b = 1, a = 2
// -- data/ended.txt
"ended";
// == a used file with a fault in a definition that nothing calls
use <sound.scad>
use <faulty.scad>
echo(both(), is_undef(only()));
// -- sound.scad
function both() = "sound";
// -- faulty.scad
include <inner.scad>
function both() = "faulty";
function only() = 1;
// -- inner.scad
module idle() { cube(1) }
// == a callee that changes after its caller has run often
function apply(x) = $f(x);
module with(k) { $f = function(x) k; echo([for (i = [0 : 3]) apply(i)]); }
with(1);
with(2);
g = function(n) "outer";
module late() {
    f = function(n) g(n);
    before = [for (i = [0 : 3]) f(i)];
    g = function(n) "inner";
    echo(before, f(0));
}
late();
// == the message of an assertion that holds
function f(x) = assert(true, str("m", echo("message", x) x)) x;
echo([for (i = [1 : 3]) f(i)]);
// == a function made in a C-style for
echo([for (f = [for (i = 0; i < 3; i = i + 1) function() i]) f()]);
