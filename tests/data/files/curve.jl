#= The circle of radius 1/2,
   lifted to a saddle. =#
using HomotopyContinuation
@var w u v
r = 1//2
F = System([u^2 + v^2 - r^2, w - 3u*v]; variables = [u, v, w])
W = witness_set(F)
