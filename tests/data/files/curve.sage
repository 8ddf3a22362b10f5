# The circle of radius 1/2, lifted to a saddle.
P.<u,v,w> = QQ[]
r = 1/2
I = P.ideal(u^2 + v^2 - r^2, w - 3*u*v)
print(I.dimension())
