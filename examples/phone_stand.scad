// A phone stand, with the kind of mistakes that OpenSCAD passes over or only mutters about.

// Thickness of every wall
wall = 2.5; // [1 : 0.5 : 5]
phone = [72, 9, 150];
tilt = 65;
screw = "3";

width = phone.x + 2 * wall;
reach = 0.6 * phone.z * [cos(tilt), sin(tilt)];
profile = [[0, 0], [reach.x + 30, 0], [reach.x + 30, wall], reach + [16, 0], [16, 8], [0, 14]];

// The phone's centre of mass has to stay above the base.
forward = [1, 0, 0];
overhang = forward * reach / 2;
footprint = pow(reach.x + 30, 2);

// Drills a hole for a screw, with some play.
module screw_hole(d) {
    cylinder(d = d * 1.1, h = 3 * wall, centre = true);
}

difference() {
    color("steelblue") rotate([90, 0, 0]) linear_extrude(width) polygon(profile);
    for (i = [1 : 3]) translate([8, -i * width / 4, 0]) screw_hole(screw < 5 ? 3 : 5);
}
echo(overhang = overhang, footprint = footprint);
