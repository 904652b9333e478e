// BOSL2's modules and attachments: mostly start-up, loading the library, and code that runs once.
include <BOSL2/std.scad>

size = [80, 50, 24];
wall = 2;

diff()
    cuboid(size, rounding = 4, edges = "Z", $fn = 24) {
        tag("remove") position(TOP) cuboid(size - [2, 2, 1] * wall, anchor = TOP);
        tag("remove") attach(FRONT) xcopies(n = 3, spacing = 16) cyl(d = 6, h = 3 * wall, $fn = 24);
    }
echo(size - [2, 2, 1] * wall, unit(size));
