u, v, w
0
u^2+v^2-1/4,
w-3*u*v
