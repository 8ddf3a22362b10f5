# The circle of radius 1/2, lifted to a saddle.
restart: with(Groebner):
r := 1/2:
F := [u^2 + v^2 - r^2,
      w - 3*u*v]:
Basis(F, plex(u, v, w));
