// BOSL2's path and mesh functions: many small library functions, each called thousands of times.
include <BOSL2/std.scad>

rim = round_corners(regular_ngon(n = 9, r = 40), radius = 8, $fn = 48);
inside = offset(rim, r = -2, closed = true);
layers = [for (z = [0 : 4 : 100]) path3d(zrot(z / 2, scale(1 + sin(3 * z) / 5, p = rim)), z)];
vase = skin(layers, slices = 1);
echo(len(inside), polygon_area(inside), vnf_volume(vase), len(hull2d_path(inside)));
