(* The circle of radius 1/2, (* nested *) lifted to a saddle. *)
r = 1/2;
circle = u^2 + v^2 == r^2;
Reduce[{circle, w == 3 u v}, {u, v, w}]
