-- Requests to the server, by way of curl.

serverAddress = () -> (
    address := getenv "NEWTON_ORACLE_SERVER";
    if address == "" then "http://127.0.0.1:8080" else replace("/+$", "", address))

-- fromJSON leaves the escapes in strings as they are.
unescape = text -> replace("\\\\([\"\\\\])", "\\1", text)

curlSetting = (name, text) -> (
    if match("[\r\n]", text) then error("the ", name, " of a request cannot have a line break");
    name | " = \"" | replace("([\"\\\\])", "\\\\\\1", text) | "\"\n")

-- Gives the status and the body. curl reads its settings from a pipe, so that no text of the
-- user's meets a shell, and the token is in no command line.
send = (verb, route, body) -> (
    token := getenv "NEWTON_ORACLE_TOKEN";
    settings := {
        ("url", serverAddress() | "/v1/" | route),
        ("request", verb),
        ("noproxy", "localhost,127.0.0.1,::1," | getenv "no_proxy"),
        ("write-out", "%{http_code}"),
        if token != "" then ("header", "Authorization: Bearer " | token)};
    bodyFile := temporaryFileName();
    if body =!= null then settings = settings | {
        ("header", "Content-Type: application/json"), ("data-binary", "@" | bodyFile)};
    configuration := concatenate apply(delete(null, settings), curlSetting);
    if body =!= null then bodyFile << body << close;
    curl := openInOut "!curl --disable --silent --show-error --globoff --config - 2>&1 || echo";
    curl << configuration << closeOut;
    output := get curl;
    if body =!= null then removeFile bodyFile;
    -- The output ends with the status, unless curl failed and echo added a line break.
    if last output == "\n"
    then error("cannot reach newton-oracle at ", serverAddress(), ": ", first lines output,
        "\nstart the server, or set NEWTON_ORACLE_SERVER to its address");
    (value substring(-3, output), substring(0, #output - 3, output)))

raiseProblem = problem -> error(problem#"code", ": ", unescape problem#"detail")

expectSuccess = (code, text) -> (
    if code < 300 then text
    else if match("^[{].*\"detail\":", text) then raiseProblem fromJSON text
    else error(serverAddress(), " answered ", toString code, "; is it a newton-oracle server?"))

fetch = route -> expectSuccess send("GET", route, null)

-- fromJSON is slow, so it is spared the long summary that follows a result.
readResource = text -> fromJSON replace("(\"result\":.*?),\"summary\":.*", "\\1}", text)

busyTries = 60

-- Posts a job, and gives its resource once it is done.
runJob = (route, collection, body) -> (
    reply := send("POST", route, body);
    for i from 2 to busyTries do (
        if reply#0 != 429 then break;
        sleep 1;
        reply = send("POST", route, body));
    resource := readResource expectSuccess reply;
    while member(resource#"status", {"queued", "running"})
    do resource = readResource fetch(collection | "/" | resource#"id" | "?wait=10");
    if resource#"status" == "failed" then raiseProblem resource#"error";
    if resource#"status" == "cancelled" then error("the job ", resource#"id", " was cancelled");
    resource)
