-- Numbers, polynomials and requests as the text that the server reads.

-- The digits that a float's precision warrants, so that 0.1 is 1/10 and not its binary neighbour.
decimal = x -> (
    if not isFinite x then error("expected a finite number, but got ", toString x);
    if x == floor x and abs x < 2^(precision x) then toString floor x
    else (
        digits := floor((precision x - 1) * log(10, 2));
        (if x < 0 then "-" else "") | format(digits, -1, 0, 0, "e", abs x)))

-- Strings are taken exactly. Floats stay numbers, which the server may round to a short direction.
realNumber = x -> (
    if instance(x, ZZ) or instance(x, QQ) then toString x
    else if instance(x, RR) then x
    else if instance(x, Constant) and instance(numeric x, RR) then numeric x
    else error("expected a real number, but got ", toString x))

complexNumber = z -> (
    if instance(z, Constant) then z = numeric z;
    if instance(z, CC) then {realPart z, imaginaryPart z} else realNumber z)

-- JSON, without the fields that are null. toJSON would write 0.1 as .1, which is not JSON.
encode = method()
encode String := text -> format text
encode ZZ := encode Boolean := x -> toString x
encode QQ := x -> encode numeric x
encode RR := x -> replace("^(-?)\\.", "\\10.", decimal x)
encode List := items -> "[" | demark(",", apply(items, encode)) | "]"
encode HashTable := fields -> "{" | demark(",",
    for key in sort keys fields list (
        if fields#key === null then continue else format key | ":" | encode fields#key)) | "}"
encode Thing := x -> error("expected a number or a string, but got ", toString x)

-- Two JSON objects, neither empty, as one.
joinObjects = (left, right) -> substring(0, #left - 1, left) | "," | substring(1, right)

-- The ring's own names if the server reads them all, and x0, x1, ... otherwise.
variableNames = R -> (
    if not instance(R, PolynomialRing) or not any({ZZ, QQ}, K -> K === coefficientRing R)
        and not instance(coefficientRing R, InexactField)
    then error "expected an ideal in a polynomial ring over ZZ, QQ, RR or CC";
    names := toString \ gens R;
    if all(names, name -> match("^[A-Za-z][A-Za-z0-9]*(_[0-9]+|_\\([0-9,]+\\))?$", name))
        and #unique names == #names
    then names else apply(#names, i -> "x" | toString i))

coefficientText = c -> (
    if instance(c, CC) then decimal realPart c | "+(" | decimal imaginaryPart c | ")*ii"
    else if instance(c, RR) then decimal c
    else toString c)

polynomialText = (names, f) -> demark("+", apply(listForm f, (powers, c) -> concatenate(
    "(", coefficientText c, ")",
    for i to #names - 1 list if powers#i != 0 then {"*", names#i, "^(", toString powers#i, ")"})))

systemFields = I -> (
    names := variableNames ring I;
    {"variables" => names,
        "equations" => for f in I_* list if f == 0 then continue else polynomialText(names, f)})
