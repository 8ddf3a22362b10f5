"""The circle of radius 1/2, lifted to a saddle."""
import sympy as sp

u, v, w = sp.symbols("u v w")
r = sp.Rational(1, 2)
system = [sp.Eq(u**2 + v**2, r**2), w - 3*u*v]  # the saddle's equation is last
for g in sp.groebner(system, w, u, v):
    print(g)
