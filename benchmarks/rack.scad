// A wall of small drawers, made of nothing but modules that call modules.
wall = 2;
columns = 12;
rows = 14;
cell = [42, 60, 24];

module rounded(size, radius) {
    hull()
        for (x = [radius, size.x - radius], y = [radius, size.y - radius])
            translate([x, y, 0])
                cylinder(h = size.z, r = radius, $fn = 24);
}

module grid(count, pitch) {
    for (i = [0 : count.x - 1], j = [0 : count.y - 1])
        translate([i * pitch.x, j * pitch.y, 0])
            children();
}

module vents(size) {
    pitch = 3 * wall;
    count = [floor(size.x / pitch) - 1, floor(size.y / pitch) - 1];
    translate([pitch, pitch, -1])
        grid(count, [pitch, pitch])
            cylinder(h = wall + 2, d = pitch - wall, $fn = 6);
}

module drawer(size, dividers) {
    inner = size - [2 * wall, 2 * wall, 0];
    difference() {
        rounded(size, 3);
        translate([wall, wall, wall])
            rounded(inner, 2);
        vents(size);
    }
    for (n = [1 : 1 : dividers])
        translate([0, n * size.y / (dividers + 1), 0])
            cube([size.x, wall / 2, size.z - wall]);
    translate([size.x / 2, 0, size.z / 2])
        rotate([90, 0, 0])
            cylinder(h = 4 * wall, d1 = 6, d2 = 9);
}

module rack() {
    pitch = cell + [wall, wall, wall];
    for (column = [0 : columns - 1], row = [0 : rows - 1])
        translate([column * pitch.x, 0, row * pitch.z])
            drawer(cell - [0, 0, row / 4], column % 4);
    echo(size = [columns * pitch.x, cell.y, rows * pitch.z]);
}

rack();
