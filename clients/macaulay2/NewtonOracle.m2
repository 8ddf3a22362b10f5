newPackage(
    "NewtonOracle",
    Version => "0.1.0",
    Authors => {{Name => "the newton-oracle authors"}},
    Headline => "a client for the numerical oracle for Newton polytopes",
    Keywords => {"Numerical Algebraic Geometry", "Tropical Geometry"},
    PackageImports => {"JSON"},
    AuxiliaryFiles => true)

export {
    "witnessForProjection", "witnessToOracle", "oracleQuery", "tropicalMembership",
    "OracleLocation", "PointChoice", "TargetChoice", "NPConfigs",
    "Certainty", "Epsilon", "MinTracks", "MaxTracks", "StepResolution", "MakeSageFile"}

load "./NewtonOracle/encode.m2"
load "./NewtonOracle/server.m2"

defaultLocation = "OracleFiles"

-- The files under an OracleLocation

writeFile = (folder, name, text) -> (
    makeDirectory folder;
    folder | "/" | name << text << close;)

readFile = (folder, name, maker) -> (
    if not fileExists(folder | "/" | name)
    then error("there is no ", folder, "/", name, "; call ", maker, " there first");
    get(folder | "/" | name))

-- The export lets any server take over, if the one that has the id loses it.
saveHypersurface = (folder, resource) -> (
    writeFile(folder, "witness-set.json", fetch("hypersurfaces/" | resource#"id" | "/witness-set"));
    writeFile(folder, "id", resource#"id"))

newCallFolder = location -> (
    calls := location | "/OracleCalls";
    makeDirectory calls;
    numbers := for name in readDirectory calls list (
        if match("^Call[0-9]+$", name) then value substring(4, name) else continue);
    calls | "/Call" | toString(1 + max append(numbers, -1)))

-- Registering

register = (collection, body) -> (
    resource := runJob(collection, collection, body);
    scan(resource#"warnings", warning -> printerr("warning: ", unescape warning));
    resource)

-- Runs a job under a stored resource, which is registered again if the server does not have it.
runJobUnder = (collection, storedId, registerAgain, route, body) -> (
    isStored := storedId =!= null and (send("GET", "jobs/" | storedId, null))#0 != 404;
    parentId := if isStored then storedId else registerAgain();
    runJob(collection | "/" | parentId | "/" | route, route, body))

witnessForProjection = method(Options => {OracleLocation => defaultLocation})
witnessForProjection(Ideal, List) := opts -> (I, forgotten) -> (
    names := variableNames ring I;
    positionOf := entry -> (
        if instance(entry, ZZ) and entry >= 0 and entry < #names then entry
        else if instance(entry, ring I) and index entry =!= null then index entry
        else error("expected variables, or their indices from 0 to ", toString(#names - 1),
            ", but got ", toString entry));
    system := encode hashTable(systemFields I | {"eliminate" => names_(positionOf \ forgotten)});
    resource := register("hypersurfaces", system);
    folder := opts.OracleLocation | "/WitnessSet";
    saveHypersurface(folder, resource);
    writeFile(folder, "system.json", system);
    -- An oracle made from an earlier witness set would answer for the wrong hypersurface.
    staleOracle := opts.OracleLocation | "/Oracle/id";
    if fileExists staleOracle then removeFile staleOracle;)

lineField = (points, targets) -> (
    if points =!= null and targets =!= null then error "give PointChoice or TargetChoice, not both";
    choice := if points =!= null then points else targets;
    if choice === null then null
    else if toLower toString choice == "random" then "random"
    else if instance(targets, VisibleList)
    then hashTable {"targets" => complexNumber \ toList targets}
    else if instance(points, List) and #points == 2 and all(points, p -> instance(p, VisibleList))
    then hashTable {"a" => complexNumber \ toList points#0, "b" => complexNumber \ toList points#1}
    else error "expected PointChoice => {a, b}, TargetChoice => a list of numbers, or \"random\"")

-- The server's own settings, and those of Bertini that mean the same.
trackerNames = hashTable {
    "tolerance" => "tolerance", "tracktolbeforeeg" => "tolerance",
    "max_step" => "max_step",
    "max_steps" => "max_steps", "maxnumbersteps" => "max_steps",
    "max_precision_bits" => "max_precision_bits", "ampmaxprec" => "max_precision_bits"}

trackerField = configs -> if #configs > 0 then hashTable for config in configs list (
    if not instance(config, BasicList) or #config != 2
    then error "expected NPConfigs to be a list of entries name => value";
    name := toLower toString config#0;
    if trackerNames#?name then trackerNames#name => config#1
    else (
        printerr("warning: the server has no setting ", toString config#0, "; ignored");
        continue))

witnessToOracle = method(Options => {PointChoice => null, TargetChoice => null, NPConfigs => {}})
witnessToOracle String := opts -> location -> (
    stored := name -> readFile(location | "/WitnessSet", name, "witnessForProjection");
    choices := encode hashTable {
        "line" => lineField(opts.PointChoice, opts.TargetChoice),
        "tracker" => trackerField opts.NPConfigs};
    if choices == "{}"
    then scan({"witness-set.json", "id"},
        name -> writeFile(location | "/Oracle", name, stored name))
    else saveHypersurface(location | "/Oracle",
        register("hypersurfaces", joinObjects(stored "system.json", choices)));)

-- Asking

queryOptions = {
    OracleLocation => defaultLocation, MakeSageFile => false,
    Certainty => null, Epsilon => null,
    MinTracks => null, MaxTracks => null, StepResolution => null}

-- Every call is tracked, so that its summary and its animation show its own paths.
queryFields = (direction, opts) -> {
    "direction" => realNumber \ direction, "reuse" => false,
    "certainty" => opts.Certainty, "epsilon" => opts.Epsilon,
    "min_tracks" => opts.MinTracks, "max_tracks" => opts.MaxTracks,
    "step_resolution" => opts.StepResolution}

-- Each animation is the name of its file and the query string that selects it.
recordCall = (resource, animations, opts) -> (
    call := newCallFolder opts.OracleLocation;
    writeFile(call, "OracleCallSummary", fetch(resource | "/summary"));
    if opts.MakeSageFile then scan(animations,
        (name, selector) -> writeFile(call, name, fetch(resource | "/animation.sage" | selector))))

undecided = result -> (
    if result#"reason" == "max_tracks" then "Reached MaxTracks"
    else "Undecided: " | unescape result#"detail")

oracleValue = result -> (
    if result#"kind" == "entire_polytope" then "EEP"
    else if result#"kind" == "undecided" then undecided result
    else result#"beta")

oracleQuery = method(Options => queryOptions)
oracleQuery List := opts -> direction -> (
    folder := opts.OracleLocation | "/Oracle";
    stored := name -> readFile(folder, name, "witnessToOracle");
    importAgain := () -> (
        request := "{\"witness_set\":" | stored "witness-set.json" | "}";
        resource := register("hypersurfaces", request);
        writeFile(folder, "id", resource#"id");
        resource#"id");
    body := encode hashTable queryFields(direction, opts);
    query := runJobUnder("hypersurfaces", stored "id", importAgain, "queries", body);
    recordCall("queries/" | query#"id", {("SageFile", "")}, opts);
    oracleValue query#"result")

varietyKey = local varietyKey

tropicalMembership = method(Options => append(queryOptions, Strategy => "projections"))
tropicalMembership(Ideal, List) := opts -> (I, direction) -> (
    registerAgain := () ->
        I.cache#varietyKey = (register("varieties", encode hashTable systemFields I))#"id";
    -- As in the paper, any monomial change is the caller's.
    methodFields := {"method" => opts.Strategy,
        "monomial_change" => if opts.Strategy === "projections" then "none"};
    storedId := if I.cache#?varietyKey then I.cache#varietyKey;
    membership := runJobUnder("varieties", storedId, registerAgain,
        "memberships", encode hashTable(queryFields(direction, opts) | methodFields));
    result := membership#"result";
    animations := if result#?"projections"
        then apply(#(result#"projections"),
            k -> ("SageFile" | toString k, "?projection=" | toString k))
        else {("SageFile", "")};
    recordCall("memberships/" | membership#"id", animations, opts);
    if instance(result#"member", Boolean) then result#"member" else undecided result)

beginDocumentation()
load "./NewtonOracle/documentation.m2"
