-- The circle of radius 1/2, lifted to a saddle.
needsPackage "Elimination"
R = QQ[u, v, w, MonomialOrder => Lex];
r = 1/2; -* the radius *-
circle = u^2 + v^2 -
    r^2;
I = ideal(circle, w - 3*u*v)
degree I
