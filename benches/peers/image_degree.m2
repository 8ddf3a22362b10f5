-- Times the degree of a map's image, which like a registration takes monodromy and a trace test.
needsPackage "JSON"
needsPackage "NumericalImplicitization"
load(currentDirectory() | "problem")

setRandomSeed 1
timed = elapsedTiming numericalImageDegree(coordinateMap, ideal 0_sourceRing, Verbose => false)
print toJSON hashTable {"seconds" => timed#0, "degree" => timed#1}
