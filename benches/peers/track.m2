-- Tracks the paths of comparison/homotopy.py with trackHomotopy, and prints the median time.
needsPackage "JSON"
needsPackage "NumericalAlgebraicGeometry"
load(currentDirectory() | "problem")

clock = inputGate "clock"
lineParameter = inputGate "s"
hiddenGates = apply(#(first starts) - 1, i -> inputGate("hidden" | toString i))

-- t is a power of a linear function of the clock. A higher power spaces the steps more like log t.
movingT = (1 + (exp(logT / timePower) - 1) * clock)^timePower
onLine = apply(#direction, i -> movingT^(direction#i) * slopes#i * (lineParameter - targets#i))
homotopy = gateHomotopy(
    transpose gateMatrix {equationsAt toSequence(onLine | hiddenGates)},
    gateMatrix {hiddenGates | {lineParameter}},
    clock)
startPoints = apply(starts, start -> point {start})

-- With the default threshold and least step, these paths are given up.
trackAll = () -> trackHomotopy(homotopy, startPoints,
    InfinityThreshold => 1e100, tStepMin => 1e-14, CorrectorTolerance => correctorTolerance)

-- The first call compiles the homotopy, and is not timed.
endPoints = trackAll()
sortedTimes = sort apply(repeats, i -> first elapsedTiming trackAll())

endOf = p -> if status p === Regular then (
    s := last coordinates p;
    {realPart s, imaginaryPart s})
print toJSON hashTable {"seconds" => sortedTimes#(repeats // 2), "ends" => apply(endPoints, endOf)}
