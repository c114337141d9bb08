// The Koyna section with its reservoir, coarse enough to keep: gmsh -2 dam.geo
h = 12;
Point(1) = {0, 0, 0, h};  Point(2) = {70, 0, 0, h};  Point(3) = {19.25, 66.5, 0, h / 2};  Point(4) = {14.8, 103, 0, h};
Point(5) = {0, 103, 0, h};  Point(6) = {0, 91.75, 0, h};  Point(7) = {-275.25, 91.75, 0, 3 * h};  Point(8) = {-275.25, 0, 0, 3 * h};
For i In {1:7}
  Line(i) = {i, i + 1};
EndFor
Line(8) = {8, 1};  Line(9) = {6, 1};
Curve Loop(1) = {1:5, 9};  Plane Surface(1) = {1};
Curve Loop(2) = {6:8, -9};  Plane Surface(2) = {2};
Physical Surface("concrete") = {1};
Physical Surface("water") = {2};
Physical Curve("base") = {1};
Physical Curve("surface") = {6};
Physical Curve("far end") = {7};
